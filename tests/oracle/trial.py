"""One tree from seed to findings."""

import time
import traceback
from collections import Counter

from tests.oracle.generator import generate
from tests.oracle.judge import CONTRADICTED, Judge
from tests.oracle.modules import LIBRARY, text
from tests.oracle.product import check

DECIDING = ["normal-extension", "semicomplete", "axioms"]


def trial(seed, timeout):
    """The faults found, the notes of rejection, and counts for the summary."""
    began = time.process_time()
    modules, features = generate(seed)
    counts = Counter()
    asked = time.process_time()
    try:
        claims, rejections = check(text(modules), timeout)
    except Exception:
        return [f"seed {seed}: crash\n{traceback.format_exc(limit=-3)}"], [], counts
    counts["seconds", "asfpy"] = time.process_time() - asked
    for module, names in features.items():
        verdicts = {claims[module, name].verdict for name in DECIDING if (module, name) in claims}
        outcome = (
            "refuted" if "refuted" in verdicts else "proved" if verdicts == {"proved"} else "open"
        )
        counts.update((outcome, name) for name in (*names, "any"))
    counts["trees", "with laws"] = any("laws" in names for names in features.values())
    judge, faults = Judge(modules, claims), []
    for (module, name), claim in claims.items():
        if module not in LIBRARY and claim.verdict in ("proved", "conditional", "refuted"):
            ruling, term = judge.rule_on(module, name)
            counts["verdict", f"{claim.verdict}, {ruling}"] += 1
            if "laws" in features[module]:
                counts["with laws", f"{name}, {claim.verdict}, {ruling}"] += 1
            if name == "axioms" and judge.flats[module].owed:
                counts["owed axioms", f"{claim.verdict}, {ruling}"] += 1
            if ruling == CONTRADICTED:
                faults.append(f"seed {seed}: {module}: {name} is not {claim.verdict}: {term}")
    counts["seconds", "oracle"] = time.process_time() - began - counts["seconds", "asfpy"]
    return faults, [f"seed {seed}: {note}" for note in rejections], counts
