"""`regular`: the rules are left-linear, and no two overlap."""

import itertools

from asfpy.checks.examination import Examination
from asfpy.checks.outcome import Outcome, proved, unknown
from asfpy.explain.remedies import for_irregularity
from asfpy.explain.wording import Account, cite, show_reduction
from asfpy.kernel.claims import Claim
from asfpy.kernel.moves import Move
from asfpy.kernel.rules.overlaps import irregular
from asfpy.terms.critical_pairs import CriticalPair, builtin_overlaps, critical_pairs
from asfpy.terms.rule import Rule
from asfpy.terms.structure import is_linear
from asfpy.terms.term import Term


def regular(exam: Examination) -> Outcome:
    layer = exam.layer
    line = "Each left side is linear, and no two equations rewrite the same part of a term."
    if proof := proved(exam.overlaps(Claim.REGULAR), "no overlap", line):
        return proof
    for rule in layer.rules:
        if not is_linear(rule.left):
            detail = f"a variable occurs twice on the left of {cite(rule)}"
            return _irregular(exam, rule.left, Account("not left-linear", (), detail), rule)
    for rule, part in builtin_overlaps(layer.rules):
        detail = f"both {cite(rule)} and a built-in operation rewrite it"
        return _irregular(exam, part, Account("overlap", (), detail), rule)
    if proper := next((pair for pair in layer.pairs if pair.is_real and not pair.trivial), None):
        return _overlap(exam, proper, "overlap")
    trivial = Claim.TRIVIAL_OVERLAPS
    if exam.overlaps(trivial) and layer.pairs:
        return _overlap(exam, layer.pairs[0], trivial.value)
    # An import with only trivial overlaps says too little, unless the whole has only those.
    for inherited in exam.refutations_below(Claim.REGULAR):
        if exam.overlaps(trivial) or inherited.account.method != trivial:
            return inherited
    for pair in itertools.chain(layer.pairs, critical_pairs(exam.system.rules)):
        if pair.is_real:
            return _overlap(exam, pair, "overlap")
    why = "a parameter function stands in a pattern, so overlaps depend on its actual"
    if not all(pair.is_real for pair in layer.pairs):
        why = "its overlaps modulo the laws are too many to list"
    return exam.doubt(layer, Claim.REGULAR) or unknown("overlap", why)


def _irregular(exam: Examination, witness: Term, account: Account, *rules: Rule) -> Outcome:
    account = account._replace(remedy=for_irregularity(rules))
    return Outcome(irregular(exam.system, rules), account, exam.witness(witness))


def _overlap(exam: Examination, pair: CriticalPair, method: str) -> Outcome:
    moves = Move(pair.outer, (), pair.outer_end), Move(pair.inner, pair.position, pair.inner_end)
    lines = [line for move in moves for line in show_reduction(pair.peak, (move,), exam.notation)]
    detail = f"{pair.outer.label} and {pair.inner.label} overlap here"
    detail += ", with one result, as in every overlap" if method == Claim.TRIVIAL_OVERLAPS else ""
    return _irregular(exam, pair.peak, Account(method, lines, detail), pair.outer, pair.inner)
