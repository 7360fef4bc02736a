"""Proofs about closed terms, in words: that all cases are covered, and that overlaps do no harm."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from asfpy.explain.remedies import for_intruder
from asfpy.explain.wording import MOST_LISTED, Account, cite, series, show, show_reduction
from asfpy.kernel.confluence.cases import Agrees, Case, Joins, Vanishes, refined
from asfpy.kernel.coverage.values import Cover, values_in_play
from asfpy.kernel.layer import Layer
from asfpy.kernel.moves import Moves, end_of
from asfpy.kernel.normal_forms import normal_form
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.critical_pairs import CriticalPair
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import Term


def explain_cover(layer: Layer, cover: Cover) -> Iterator[str]:
    system = layer.system
    values = [symbol for symbol in system.symbols if symbol in cover.values]
    if seen := set(values_in_play(layer, values)):
        yield f"Closed normal forms are built from {_names(filter(seen.__contains__, values))}."
    total = [s for s in layer.total_symbols if s in system.rules_of and s not in cover.values]
    if shown := [s for s in total if s not in system.hidden]:
        yield f"Some equation applies to each case of {_names(shown)}."
    if inner := [s for s in total if s in system.hidden]:
        yield f"Some equation applies to each call that is made of the hidden {_names(inner)}."


def _names(symbols: Iterable[Symbol]) -> str:
    return series(f"`{symbol}`" for symbol in symbols)


def explain_overlaps(
    layer: Layer, cases: Mapping[CriticalPair, Case], notation: Notation
) -> Iterator[str]:
    """The pairs that have no case are harmless."""
    if not layer.pairs:
        yield "No equation here overlaps another."
    if trivial := [pair for pair in layer.pairs if pair.trivial]:
        yield f"These overlap with one result: {_labels(trivial)}."
    if excluded := [pair for pair in layer.pairs if not pair.trivial and pair not in cases]:
        yield f"Their conditions keep these apart: {_labels(excluded)}."
    for pair, case in list(cases.items())[:MOST_LISTED]:
        yield f"{pair.outer.label} and {pair.inner.label} overlap in {show(pair.peak, notation)}:"
        yield from _describe(pair, case, {}, "  ", notation)
    if rest := list(cases)[MOST_LISTED:]:
        yield f"Likewise for {_labels(rest)}."


def of_overruling(
    base: System, new: Sequence[Rule], start: Term, moves: Moves, notation: Notation
) -> Account:
    """In the base a term has one normal form, and moves by `new` rules give it another."""
    old = show(normal_form(base, start, ()), notation)
    rule = next(move.rule for move in moves if move.rule in new)
    end = show(end_of(start, moves), notation)
    detail = f"the imports give it {old}, which {cite(rule)} changes to {end}"
    lines = show_reduction(start, moves, notation)
    return Account("new equation on old terms", lines, detail, for_intruder(rule))


def _labels(pairs: Iterable[CriticalPair]) -> str:
    return series((f"{pair.outer.label} and {pair.inner.label}" for pair in pairs), 6)


def _describe(
    pair: CriticalPair, case: Case, chosen: Substitution, margin: str, notation: Notation
) -> Iterator[str]:
    if isinstance(case, Agrees):
        yield f"{margin}However the values compare, a condition fails or the results are equal."
    elif isinstance(case, Vanishes):
        yield f"{margin}{show(case.part, notation)} is never a closed normal form."
    elif isinstance(case, Joins):
        inner, outer = substitute(pair.inner_end, chosen), substitute(pair.outer_end, chosen)
        left, right, end = (show(t, notation) for t in (outer, inner, end_of(inner, case.inner)))
        used = series(move.rule.label for move in case.outer + case.inner if move.rule)
        yield f"{margin}{left} and {right} both reach {end}{used and ', by '}{used}."
    else:
        for pattern, below in case.cases:
            yield f"{margin}If {case.variable.name} is {show(pattern, notation)}:"
            narrower = refined(chosen, case.variable, pattern)
            yield from _describe(pair, below, narrower, margin + "  ", notation)
