"""Small actuals for parameters, so that a parametrised system can be run: see kernel/actuals.py."""

import itertools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from random import Random

import attrs

from asfpy.kernel.actuals import is_model, matched_formals
from asfpy.provers.counterexamples.enumeration import ABSTRACT_VALUES, NormalForms
from asfpy.provers.counterexamples.models import Cell, Models, Table, row, rules_of
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import abstract_value, fold, general, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, rebuild

_FEWEST_TABLES = 2
#: How many models are drawn for each that is kept.
_DRAWS = 5
_MOST_CARRIERS = 9


def samples(system: System, most: int = 4, seed: int = 0) -> list[System]:
    """About so many choices that satisfy the axioms and laws: constants, then varied tables.

    There is none if the axioms have no small model. If only laws have none, the constants remain,
    since the laws rewrite before them.
    """
    formals = [symbol for symbol in system.symbols if symbol.role is Role.PARAMETER]
    tabled = [formal for formal in formals if formal not in matched_formals(system)]
    if system.axioms:
        found = (_tables(system, tabled, sizes, most, seed) for sizes in _carriers(system))
        return next(filter(None, found), [])
    if not formals:
        return [system]
    free = [with_small_parameters(system, choice) for choice in range(2)]
    constants = _agreeing(system, [*free, with_small_parameters(system, alike=True)])
    lawful = [sample for sample in constants if is_model(system, sample)]
    wanted = max(most - len(lawful), _FEWEST_TABLES)
    tables = _tables(system, tabled, _carriers(system)[0], wanted, seed)
    known = {sample.rules for sample in lawful}
    return [*lawful, *(sample for sample in tables if sample.rules not in known)] or free


def most_varied(found: Sequence[System]) -> System:
    """Of some `samples`, the one that tells most values apart."""
    with_rows = (s for s in found if any(rule.derived and rule.default for rule in s.rules))
    return next(with_rows, found[0])


def _carriers(system: System) -> list[dict[Sort, int]]:
    """How many values each parameter sort may have, the most first."""
    sorts = [sort for sort in system.sorts if sort.parameter]
    each = range(ABSTRACT_VALUES, 0, -1)
    mixed = itertools.islice(itertools.product(each, repeat=len(sorts)), _MOST_CARRIERS)
    sizes = dict.fromkeys((*mixed, *((size,) * len(sorts) for size in each)))
    return [dict(zip(sorts, s, strict=True)) for s in sorted(sizes, key=sum, reverse=True)]


def _tables(
    system: System, formals: Sequence[Symbol], sizes: Mapping[Sort, int], most: int, seed: int
) -> list[System]:
    """Greedily, those that give the formals the most varied shapes that none had before."""
    values = (abstract_value(sort, i + 1).symbol for sort in sizes for i in range(sizes[sort]))
    carried = attrs.evolve(system, symbols=(*system.symbols, *values))
    drawn = itertools.islice(Models(carried, formals, Random(seed)).draw(), _DRAWS * most)
    tables = {tuple(rules_of(table)): table for table in drawn}
    shapes = {rules: _shapes(table) for rules, table in tables.items()}
    chosen, seen, copies = list[System](), set[Hashable](), set[Hashable]()
    # A commutative operator sorts the values by name, so there a renaming can show.
    names_show = any(f.comm for f in system.operators)
    for _ in range(min(most, len(shapes))):
        best = max(shapes, key=lambda t: sum(n for s, n in shapes[t].items() if s not in seen))
        seen.update(shapes.pop(best))
        own = set() if names_show else set(_renamings(tables[best], sizes))
        if copies.isdisjoint(own):
            chosen.append(attrs.evolve(carried, rules=(*system.rules, *best)))
        copies |= own
    return chosen


def _renamings(table: Table, sizes: Mapping[Sort, int]) -> Iterator[Hashable]:
    """The table with the abstract values of one sort in any order."""
    for sort, count in sizes.items():
        values: list[Term] = [abstract_value(sort, i + 1) for i in range(count)]
        for order in itertools.permutations(values):
            names = dict(zip(values, order, strict=True))
            rows = ((cell.symbol, (*cell.args, value)) for cell, value in table.items())
            yield frozenset((f, *(_renamed(t, names) for t in row)) for f, row in rows)


def _renamed(term: Term, names: Mapping[Term, Term]) -> Term:
    def one(node: Term, below: list[Term]) -> Term:
        whole = rebuild(node, node.symbol, tuple(below)) if isinstance(node, App) else node
        return names.get(node, whole)

    return fold(term, one)


def _shapes(table: Table) -> dict[Hashable, int]:
    """Each formal's table without the names of abstract values, and how many it tells apart."""

    def name(value: Term, beside: Iterable[Term] = ()) -> str:
        return repr([value == other for other in beside] if value.sort.parameter else value)

    def profile(value: Term, cells: Sequence[Cell]) -> str:
        own = (cell for cell in cells if value in cell.args)
        return repr(sorted(([a == value for a in c.args], name(table[c], c.args)) for c in own))

    shapes: dict[Hashable, int] = {}
    for formal, group in itertools.groupby(table, lambda cell: cell.symbol):
        cells = list(group)
        profiles = {a: profile(a, cells) for a in {arg for cell in cells for arg in cell.args}}
        named = sorted((name(value), profiles[value]) for value in profiles)
        variety = len(set(profiles.values())) + len({table[cell] for cell in cells})
        shapes[formal, *named, "" if profiles else name(table[cells[0]])] = variety**2
    return shapes


def _agreeing(system: System, chosen: Iterable[System]) -> list[System]:
    def agreeing(rule: Rule) -> Rule:
        """A formal gives what its equations do, if they all give one value."""
        stated = {other.right for other in system.rules_of.get(rule.left.symbol, ())}
        is_constant = len(stated) == 1 and all(right.closed for right in stated)
        return attrs.evolve(rule, right=stated.pop()) if is_constant else rule

    found = {}
    for sample in chosen:
        rules = (*system.rules, *map(agreeing, sample.rules[len(system.rules) :]))
        found[rules] = attrs.evolve(sample, rules=rules)
    return list(found.values())


def with_small_parameters(system: System, choice: int = 0, *, alike: bool = False) -> System:
    """The system with each parameter function made constant, at its sort's value number `choice`.

    A function into a parameter sort stays as it is, so that its applications are distinct abstract
    values, unless they are to be `alike`. An abstract value given here is one that no case holds.
    """

    def renewed(node: Term, below: list[Term]) -> Term:
        assert isinstance(node, App)
        if node.symbol.role is Role.PARAMETER:
            return abstract_value(node.sort, ABSTRACT_VALUES + 1)
        return rebuild(node, node.symbol, tuple(below))

    formals = [s for s in system.symbols if s.role is Role.PARAMETER]
    forms = NormalForms(system)
    rules = [
        row(general(formal), fold(value, renewed))
        for formal in formals
        if not formal.result.parameter or (alike and formal not in matched_formals(system))
        for value in list(itertools.islice(forms.smallest(formal.result), choice + 1))[-1:]
    ]
    sorts = (sort for sort in system.sorts if sort.parameter)
    values = [abstract_value(sort, i + 1) for sort in sorts for i in range(ABSTRACT_VALUES)]
    added = (f for f in symbols(*values, *(r.right for r in rules)) if f.role is Role.PARAMETER)
    return attrs.evolve(system, symbols=(*system.symbols, *added), rules=(*system.rules, *rules))
