"""Terms from which a counterexample to confluence may start."""

import heapq
import itertools
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from asfpy.provers.confluence.rewriter import Rewriter
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.witnesses import callers
from asfpy.terms.critical_pairs import applications, rename_apart
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort
from asfpy.terms.structure import (
    is_linear,
    replace_at,
    variables,
)
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var
from asfpy.terms.unification import unify

_REDUCTS_NARROWED = 6
_CALLERS = 6
_LARGEST_RANDOM = 9
#: The work for each symbol of a term that is offered, and for each rule that may elaborate one.
_OFFERING_WORK, _ELABORATING_WORK = 5, 150
#: The work of looking for the callers of a term, and of choosing a value for a variable.
_CALLERS_WORK, _VALUE_WORK = 100, 60


def elaborations(rewriter: Rewriter, seeds: Iterable[Term]) -> Iterator[Term]:
    """The seeds, and the instances and ancestors of them in which more happens, smallest first."""
    seen: set[Term] = set()
    queue: list[tuple[int, int, Term]] = []

    def offer(terms: Iterable[Term]) -> None:
        for term in terms:
            rewriter.spend_on(term, _OFFERING_WORK)
            if (shape := _canonical(term)) not in seen:
                seen.add(shape)
                heapq.heappush(queue, (rewriter.size(term), len(seen), term))

    offer(seeds)
    while queue:
        *_, term = heapq.heappop(queue)
        yield term
        rewriter.budget.spend(_ELABORATING_WORK * len(rewriter.rules))
        offer(_narrowed(rewriter, term))
        offer(_ancestors(rewriter.rules, term))


def _canonical(term: Term) -> Term:
    return substitute(term, {x: Var(str(i), x.sort) for i, x in enumerate(variables(term))})


def _narrowed(rewriter: Rewriter, term: Term) -> Iterator[Term]:
    """The instances in which a near reduct has one more redex, or a repeated variable is one."""
    rules = [rename_apart(rule, variables(term)) for rule in rewriter.rules]
    for reduct, _ in rewriter.reducts(term, _REDUCTS_NARROWED):
        for _, part in applications(reduct, rewriter.system.rules_of):
            unifiers = (unify(rule.left, part) for rule in rules if rule.left.symbol is part.symbol)
            yield from (substitute(term, unifier) for unifier in unifiers if unifier)
    for x, rule in itertools.product(() if is_linear(term) else variables(term), rules):
        if rule.left.sort is x.sort:
            yield substitute(term, {x: rule.left})


def _ancestors(rules: Iterable[Rule], term: Term) -> Iterator[Term]:
    """Terms that lead in one step to an instance of this one."""
    for rule in rules:
        if isinstance(rule.right, App):
            renamed = rename_apart(rule, variables(term))
            for position, part in applications(term, {rule.right.symbol}):
                if (unifier := unify(renamed.right, part)) is not None:
                    yield substitute(replace_at(term, position, renamed.left), unifier)


def exposed(rewriter: Rewriter, terms: Iterable[Term]) -> Iterator[Term]:
    """The visible terms, and for each other one some visible callers that may lead to it."""
    values = rewriter.system.constructors
    for term in terms:
        rewriter.budget.spend(_CALLERS_WORK)
        yield from itertools.islice(callers(rewriter.system, term, values), _CALLERS)


def closed_instances(rewriter: Rewriter, terms: Sequence[Term], rounds: int) -> Iterator[Term]:
    """Each term in each round, by turns with the least untried values and with random ones."""
    system = rewriter.system
    values, everything = NormalForms(system), NormalForms(system, system.visible)
    rng = Random(0)
    least = [values.tuples([x.sort for x in variables(term)]) for term in terms]

    def random(sort: Sort, largest: int) -> Term | None:
        return rng.choice([values, everything]).random(sort, rng.randint(1, largest), rng)

    seen = set()
    for number in range(rounds):
        for turn, (term, small) in enumerate(zip(terms, least, strict=True), number):
            names = variables(term)
            rewriter.budget.spend(_VALUE_WORK * (1 + len(names)))
            chosen: Sequence[Term | None] | None = None if turn % 2 else next(small, None)
            chosen = chosen or [random(x.sort, min(3 + number, _LARGEST_RANDOM)) for x in names]
            found = {x: value for x, value in zip(names, chosen, strict=True) if value}
            if len(found) == len(names) and (instance := substitute(term, found)) not in seen:
                seen.add(instance)
                yield instance
