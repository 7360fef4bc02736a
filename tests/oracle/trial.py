"""One tree from seed to findings."""

import time
import traceback
from collections import Counter

from tests.oracle.generator import generate
from tests.oracle.judge import CONTRADICTED, Judge
from tests.oracle.modules import LIBRARY, text
from tests.oracle.product import check


def trial(seed, timeout):
    """The faults found, the notes of rejection, and counts for the summary."""
    began = time.process_time()
    modules, features = generate(seed)
    counts = Counter(("feature", feature) for feature in features)
    asked = time.process_time()
    try:
        claims, rejections = check(text(modules), timeout)
    except Exception:
        return [f"seed {seed}: crash\n{traceback.format_exc(limit=-3)}"], [], counts
    counts["seconds", "asfpy"] = time.process_time() - asked
    judge, faults = Judge(modules, claims), []
    for (module, name), claim in claims.items():
        if module not in LIBRARY and claim.verdict in ("proved", "conditional", "refuted"):
            ruling, term = judge.rule_on(module, name)
            counts["verdict", f"{claim.verdict}, {ruling}"] += 1
            if ruling == CONTRADICTED:
                faults.append(f"seed {seed}: {module}: {name} is not {claim.verdict}: {term}")
    counts["seconds", "oracle"] = time.process_time() - began - counts["seconds", "asfpy"]
    return faults, [f"seed {seed}: {note}" for note in rejections], counts
