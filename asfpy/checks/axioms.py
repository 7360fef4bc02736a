"""`axioms`: the actuals of each binding satisfy what their parameter assumes."""

from asfpy.checks.examination import Examination, attempt
from asfpy.checks.normalisation import Normalisation
from asfpy.checks.outcome import TESTING, Outcome, by_tests, proved, unknown
from asfpy.checks.verdict import NOTHING_OWED
from asfpy.explain.axioms import explain_owed, of_broken_axiom
from asfpy.kernel.rules import axioms as rules
from asfpy.provers.counterexamples.bench import Tally
from asfpy.provers.counterexamples.broken_axiom import broken_axiom


def axioms(exam: Examination, normalisation: Normalisation) -> Outcome:
    extension = exam.extension
    lines = explain_owed(extension.owed)
    method = "assumed by the module" if extension.owed else NOTHING_OWED
    proof = proved(attempt(rules.satisfied, extension, None), method, *lines)
    if proof := proof or proved(
        attempt(rules.satisfied, extension, normalisation.values_fact), "all small models", *lines
    ):
        return proof
    total, doubt = Tally(), None
    for i, owed in enumerate(extension.owed):
        tally, budget = Tally(), exam.share(0.3 / min(3, len(extension.owed) - i))
        system = exam.system.covering(*owed.axiom.terms)
        for sample, chosen in broken_axiom(system, owed.axiom, budget, tally):
            if fact := attempt(rules.broken, extension, sample, owed, chosen):
                account = of_broken_axiom(sample, owed, chosen, exam.notation)
                return exam.refutation(fact, account, sample)
            why = f"{owed.axiom.label} seems to fail, but the counterexample could not be replayed"
            doubt = doubt or unknown(TESTING, why)
        if tally.exhausted and not tally.passed:
            doubt = doubt or unknown(TESTING, f"no test of {owed.axiom.label} ended")
        total += tally
    return normalisation.induction.axioms(normalisation.values_fact) or doubt or by_tests(total)
