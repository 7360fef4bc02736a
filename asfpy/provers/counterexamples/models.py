"""Finding small tables for parameter functions that satisfy their axioms and laws.

This is backtracking over *cells*, as in Mace4 (McCune 2003). Each instance of an axiom is evaluated
until it needs a cell that has no value, and waits there. A formal has a cell for each row of small
arguments, and one for all other arguments. The instances go further than the rows, to try that one.
"""

import contextlib
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

import attrs

from asfpy.kernel.actuals import laws
from asfpy.provers.counterexamples.data_types import is_value
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.provers.counterexamples.landmarks import landmarks
from asfpy.resources.threads import cached_property
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_part, reachable_symbols
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import bottom_up, general, symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

#: How many of a sort's least values a table holds, and how many an axiom is tried on.
_IN_TABLES = 4
_IN_AXIOMS = 9
_MOST_ROWS = 81
_MOST_INSTANCES = 2_500
#: How many instances may be evaluated in one search, in finding any model, and in finding more.
_FUEL = 10_000
_ALL_FUEL = 60_000
_FUEL_FOR_MORE = 20_000
_STEPS = 5_000

#: A formal applied to the arguments of a row, or to variables.
Cell = App
Table = dict[Cell, App]


class _Equation(NamedTuple):
    """Each step applies a symbol to earlier values, given by number, as the sides are."""

    steps: tuple[tuple[Symbol, tuple[int, ...]], ...]
    left: int
    right: int
    positive: bool


class _Instance(NamedTuple):
    #: The first values: those of the variables.
    case: tuple[App, ...]
    #: The conditions, and last the conclusion.
    equations: tuple[_Equation, ...]


_Waiting = dict[Cell, tuple[_Instance, ...]]


class Models:
    """The tables of some `formals`, over the abstract values that the system declares."""

    def __init__(self, system: System, formals: Sequence[Symbol], rng: Random) -> None:
        stated = laws(system)
        self._laws: list[Axiom | Rule] = [*system.axioms, *stated]
        self._system = system.without(stated) if stated else system
        self._rng = rng
        self._forms = NormalForms(system)
        named = (term for law in self._laws for term in law.terms)
        self._landmarks = landmarks(system, self._forms, named)
        self._known: dict[tuple[Sort, int], list[App]] = {}
        self._terms: dict[App, App] = {}
        self._stuck: set[int] = set()
        self._cells = {f: self._cells_of(f) for f in formals}
        self._calls: dict[Symbol, list[Cell]] = {}
        self._results: dict[tuple[App, ...], App] = {}
        self._applied: dict[tuple[object, ...], tuple[App, list[Cell]]] = {}
        #: The cells that have caused most failures are filled first.
        self._failures = Counter[Cell]()
        self._fuel = _ALL_FUEL

    def draw(self) -> Iterator[Table]:
        """Models, perhaps the same again. The first has the least values, the rest are random."""
        found: dict[int, Table] = {}
        if (groups := self._groups()) is None:
            return
        for attempt in itertools.count():
            for number, waiting in enumerate(groups):
                floor = max(0, self._fuel - _FUEL)
                table = self._solve(waiting, floor, shuffled=attempt > 0)
                if table is not None:
                    found[number] = table
                elif number not in found and (self._fuel > floor or not floor):
                    return
            if len(found) == len(groups):
                self._fuel = min(self._fuel, _FUEL_FOR_MORE)
                chosen = {cell: value for table in found.values() for cell, value in table.items()}
                yield {
                    cell: chosen.get(cell) or (self._rng.choice(values) if attempt else values[0])
                    for formal, cells in self._cells.items()
                    if (values := self._values(formal.result, _IN_TABLES))
                    for cell in cells
                }

    def _groups(self) -> list[_Waiting] | None:
        """Axioms that share no formal are solved apart. None if one fails whatever the tables."""
        groups: list[tuple[set[Symbol], list[_Instance]]] = []
        for law in self._laws:
            formals = self._cells.keys() & reachable_symbols(self._system, symbols(*law.terms))
            instances = list(self._instances(law))
            for other in [group for group in groups if group[0] & formals]:
                groups.remove(other)
                formals, instances = formals | other[0], other[1] + instances
            groups.append((formals, instances))
        starts = [self._woken({}, instances, {}) for _, instances in groups]
        return None if None in starts else [start for start in starts if start]

    def _instances(self, law: Axiom | Rule) -> Iterator[_Instance]:
        unknowns = variables(*law.terms)
        domains = [self._values(x.sort, _IN_AXIOMS) for x in unknowns]
        cases: Iterable[Sequence[App]] = itertools.product(*domains)
        if math.prod(map(len, domains)) > _MOST_INSTANCES:
            cases = (list(map(self._rng.choice, domains)) for _ in range(_MOST_INSTANCES))
        equations = _compiled(law, unknowns)
        return (_Instance(tuple(case), equations) for case in cases)

    def _solve(self, start: _Waiting, floor: int, *, shuffled: bool) -> Table | None:
        """It gives up when the fuel is down to `floor`."""
        table: Table = {}

        def branches(waiting: _Waiting) -> Iterator[_Waiting]:
            cell = max(waiting, key=lambda cell: len(waiting[cell]) * (1 + self._failures[cell]))
            others = {other: rest for other, rest in waiting.items() if other is not cell}
            values = self._values(cell.sort, _IN_TABLES)
            for table[cell] in self._rng.sample(values, len(values)) if shuffled else values:
                if (woken := self._woken(others, waiting[cell], table)) is not None:
                    yield woken
                else:
                    self._failures[cell] += 1
            table.pop(cell, None)

        stack = [branches(start)]
        while stack and self._fuel > floor:
            if (waiting := next(stack[-1], None)) is None:
                stack.pop()
            elif waiting:
                stack.append(branches(waiting))
            else:
                return table
        return None

    def _woken(
        self, waiting: _Waiting, instances: Iterable[_Instance], table: Table
    ) -> _Waiting | None:
        """What waits once the instances have gone as far as they can. None if one fails."""
        waiting = dict(waiting)
        for instance in instances:
            self._fuel -= 1
            outcome = self._outcome(instance, table)
            if outcome is False:
                return None
            if outcome is not True:
                waiting[outcome] = (*waiting.get(outcome, ()), instance)
        return waiting

    def _outcome(self, instance: _Instance, table: Table) -> bool | Cell:
        values = list(instance.case)
        for equation in instance.equations:
            for symbol, below in equation.steps:
                key = symbol, *[id(values[i]) for i in below]
                if key not in self._applied:
                    call = self._one(App(symbol, tuple([values[i] for i in below])))
                    self._applied[key] = call, list(map(self._one, self._needed(call)))
                call, needed = self._applied[key]
                known = []
                for cell in needed:
                    if (value := table.get(cell)) is None:
                        return cell
                    known.append(value)
                is_cell = needed and symbol in self._cells
                values.append(known[0] if is_cell else self._result(call, needed, known))
            left, right = values[equation.left], values[equation.right]
            if id(left) in self._stuck or id(right) in self._stuck:
                return False
            if (left is right) != equation.positive:
                return equation is not instance.equations[-1]
        return True

    def _one(self, term: App) -> App:
        """Equal terms are made one object, since comparing them would take most of the time."""
        if term not in self._terms:
            self._terms[term] = term
            if not (term.closed and is_value(self._system, term)):
                self._stuck.add(id(term))
        return self._terms[term]

    def _needed(self, call: App) -> Sequence[Cell]:
        """Of a function that calls formals, all their cells."""
        f = call.symbol
        if (cells := self._cells.get(f)) is not None:
            return [call] if call in cells else [c for c in (general(f),) if c in cells]
        if f not in self._calls:
            reached = reachable_symbols(self._system, [f])
            self._calls[f] = [cell for g in reached for cell in self._cells.get(g, ())]
        return self._calls[f]

    def _result(self, call: App, cells: Sequence[Cell], values: Sequence[App]) -> App:
        if call.symbol not in self._system.rules_of and call.symbol.role is not Role.PRIMITIVE:
            return call
        if (key := (call, *values)) not in self._results:
            system, end, steps = self._part, call, _STEPS
            if cells:
                added = rules_of(dict(zip(cells, values, strict=True)))
                system = attrs.evolve(system, rules=(*system.rules, *added))
            with contextlib.suppress(LimitError):
                found, steps = normalise(system, call, Limits(max_steps=_STEPS))
                end = found if isinstance(found, App) else call
            self._results[key] = self._one(end)
            self._fuel -= steps + 50 * bool(cells)
        return self._results[key]

    @cached_property
    def _part(self) -> System:
        named = symbols(*(term for law in self._laws for term in law.terms))
        return reachable_part(self._system, (*named, *self._forms.symbols))

    def _values(self, sort: Sort, count: int) -> list[App]:
        """The least values, and those that the axioms name. Instances go a step beyond those."""
        if (sort, count) not in self._known:
            least = list(itertools.islice(self._forms.smallest(sort), count))
            named = self._landmarks.get(sort, [])
            if count > _IN_TABLES:
                named = [*named, *landmarks(self._system, self._forms, named).get(sort, ())]
            closed = (t for t in named if all(f.role is not Role.PARAMETER for f in symbols(t)))
            values = map(self._forms.value, (*least, *closed))
            self._known[sort, count] = [
                self._one(v) for v in dict.fromkeys(values) if isinstance(v, App)
            ]
        return self._known[sort, count]

    def _cells_of(self, formal: Symbol) -> dict[Cell, None]:
        """No row shows a representation. Rows that leave no case out need no other cell."""
        hidden = self._system.hidden
        domains = [
            [value for value in self._values(sort, _IN_TABLES) if hidden.isdisjoint(symbols(value))]
            for sort in formal.arguments
        ]
        rows = itertools.islice(itertools.product(*domains), _MOST_ROWS)
        cells = dict.fromkeys(App(formal, args) for args in rows)
        cases = math.prod(len(self._values(sort, _IN_AXIOMS)) for sort in formal.arguments)
        return cells if cells and len(cells) == cases else cells | {general(formal): None}


def _compiled(law: Axiom | Rule, unknowns: Sequence[Term]) -> tuple[_Equation, ...]:
    numbers, equations = {x: i for i, x in enumerate(unknowns)}, []
    for c in (*law.conditions, Condition(law.left, law.right)):
        steps = []
        for part in (*bottom_up(c.left), *bottom_up(c.right)):
            if isinstance(part, App) and part not in numbers:
                numbers[part] = len(numbers)
                steps.append((part.symbol, tuple(numbers[arg] for arg in part.args)))
        equations.append(_Equation(tuple(steps), numbers[c.left], numbers[c.right], c.positive))
    return tuple(equations)


def rules_of(table: Mapping[Cell, Term]) -> list[Rule]:
    """For each formal its rows and a default, or if it is constant one plain rule."""
    rules = []
    for formal, group in itertools.groupby(table, lambda cell: cell.symbol):
        cells = list(group)
        results = [table[cell] for cell in cells]
        usual = table.get(general(formal)) or max(results, key=results.count)
        rows = [cell for cell in cells if table[cell] != usual]
        rules += [row(cell, table[cell]) for cell in rows]
        rules.append(attrs.evolve(row(general(formal), usual), default=bool(rows)))
    return rules


def row(left: App, right: Term) -> Rule:
    return Rule(left, right, (), left.symbol.module, "parameter", left.symbol.place, derived=True)
