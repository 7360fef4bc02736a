"""The second guard: whatever is proved of closed terms is also tried on small ones.

It uses the reference stepper and none of the kernel's reasoning, so it catches a fault there.
"""

import contextlib
import itertools
from collections.abc import Collection, Iterator

from asfpy.checks.examination import Examination
from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import PARTS, Claim
from asfpy.kernel.coverage.calls import validate_closed
from asfpy.kernel.coverage.values import in_closed_terms
from asfpy.kernel.extension import Extension
from asfpy.provers.counterexamples.trials import applications
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise, reducts
from asfpy.terms.calls import reachable_part
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import Term, nodes

_TRIED = frozenset({Claim.TERMINATING, Claim.CONFLUENT, *PARTS[Claim.SEMICOMPLETE]})
_TERMS = 32
_REDUCTS = 8
_LIMITS = Limits(max_steps=100)


class Contradiction(Exception):
    """A small term belies a proof. That is a fault in asfpy, and never a verdict."""


def guard(exam: Examination, proved: Collection[Claim]) -> None:
    if _TRIED.isdisjoint(proved):
        return
    bench = exam.bench(exam.layer)
    shown = in_closed_terms(exam.system, exam.layer.symbols)
    shown += [f for f in exam.layer.symbols if f.partial]
    templates = [pair.peak for pair in exam.layer.pairs[: _TERMS // 4] if not pair.trivial]
    templates += applications(exam.system, shown)[: 2 * _TERMS]
    each = max(2, _TERMS // max(1, len(templates)))
    terms = dict.fromkeys(term for t in templates for term in bench.smallest(t, each))
    parts = {sample: reachable_part(sample, symbols(*terms)) for sample in bench.samples}
    for term, (sample, part) in itertools.product(terms, parts.items()):
        with contextlib.suppress(InvalidCertificate, LimitError):
            validate_closed(sample, term)
            validate_sample(exam.system, sample, [term])
            for claim in _belied(exam.extension, part, term, proved):
                if claim in proved:
                    message = f"{exam.system.name} was proved {claim}, but {exam.witness(term)}"
                    raise Contradiction(f"{message} shows that it is not")


def _belied(
    extension: Extension, sample: System, start: Term, proved: Collection[Claim]
) -> Iterator[Claim]:
    near, ends = [start], set[Term]()
    is_total = sample.partial.isdisjoint(symbols(start))
    for term in itertools.islice(near, _REDUCTS):
        results = [s.term for s in itertools.islice(reducts(sample, term, _LIMITS), 4 * _REDUCTS)]
        if any(part == start for result in results for part in nodes(result)):
            yield from (Claim.TERMINATING, Claim.STRONGLY_NORMALISING)[: 1 + is_total]
        near += [result for result in dict.fromkeys(results) if result not in near]
        ends |= set() if results else {term}
    is_all = len(near) <= _REDUCTS
    if not is_all and Claim.WEAKLY_NORMALISING in proved and not sample.oriented:
        ends.add(normalise(sample, near[-1], _LIMITS)[0])
    if len(ends) > 1:
        yield from (Claim.CONFLUENT, Claim.GROUND_CONFLUENT)
    if is_total and (is_all or (ends and Claim.GROUND_CONFLUENT in proved)):
        if all(not sample.unfinished.isdisjoint(symbols(end)) for end in ends):
            yield Claim.WEAKLY_NORMALISING
        # With that proved outright, condition (i) needs no hypothesis about the imports.
        if Claim.WEAKLY_NORMALISING in proved and all(map(extension.failures, ends)):
            yield Claim.SUFFICIENTLY_COMPLETE
