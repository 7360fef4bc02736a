"""The only file that talks to asfpy, and only through its public API."""

import asfpy
from tests.oracle.judge import Claim


def check(text, timeout):
    """The claim on each module and property, and the notes that say something was rejected."""
    claims, rejections = {}, []
    for module, report in asfpy.loads(text).check(timeout=timeout).items():
        rejections += [f"{module}: {note}" for note in report.notes if "rejected" in note]
        for name, p in report.properties.items():
            texts = p.witness or "", tuple(p.given), p.detail or "", p.origin or ""
            claims[module, str(name)] = Claim(str(p.verdict), *texts)
    return claims, rejections
