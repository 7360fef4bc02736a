"""What is known of the functions of a system at one stage. Only the kernel makes a theory."""

import functools
import itertools
import re
import sys
import weakref
from collections.abc import Collection, Iterable, Iterator, Mapping
from numbers import Rational
from typing import Any, NamedTuple

import attrs

from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.coverage.representatives import takes_only_literals
from asfpy.kernel.induction.arithmetic import SIZE, is_contradictory
from asfpy.kernel.induction.goals import NO, TRUTH, YES
from asfpy.kernel.layer import Layer
from asfpy.resources.threads import cached_property
from asfpy.terms.axiom import Axiom
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.selectors import waiting_arguments
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, children, nodes

_NAMES = {"add": "_+_", "subtract": "_-_", "multiply": "_·_", "maximum": "max", "equal": "_==_"}
_NAMES |= {"less": "_<_", "at-most": "_≤_", "quotient": "_div_"}
_TESTS = ("equal", "less", "at-most")
_TYPES: dict[Literals | None, type] = dict.fromkeys(Literals, str)
_TYPES |= {Literals.INTEGER: int, Literals.RATIONAL: Rational, Literals.FLOAT: float}


class Path(NamedTuple):
    """One way through an evaluation: what it takes of the values, and its recursive calls."""

    conditions: tuple[Condition, ...] = ()
    normal: tuple[Term, ...] = ()
    calls: tuple[App, ...] = ()


class Domain:
    """The values of a system, and the terms that the logic adds to speak of them."""

    def __init__(self, layer: Layer, values: Iterable[Symbol]) -> None:
        self.layer, self.system = layer, layer.system
        require(not self.system.oriented, "conditions ask for reachability", NotCovered)
        self.values = frozenset(values)
        declared = (Role.FUNCTION, Role.CONSTRUCTOR, Role.TUPLE)
        require(all(f.role in declared and not f.partial for f in self.values), "it is no value")
        self._symbols = set(self.system.symbols)
        require(self.values <= self._symbols, "a value is not of the system")
        self._operator = functools.cache(self._find_operator)
        self.is_contradictory = functools.lru_cache(maxsize=1 << 14)(is_contradictory)
        self.waiting = waiting_arguments(self.system)
        self.constructors: dict[Sort, list[Symbol]] = {TRUTH: [YES.symbol, NO.symbol]}
        for f in filter(self.values.__contains__, self.system.symbols):
            self.constructors.setdefault(f.result, []).append(f)
        #: Those with no equation and no law: their terms are equal only if their parts are.
        self.free = {f for fs in self.constructors.values() for f in fs if self._is_free(f)}
        integers = (sort for sort in self.system.sorts if sort.literals is Literals.INTEGER)
        self.integers = next(integers, Sort("integer", literals=Literals.INTEGER))
        self.inhabited = {s for s in (*self.system.sorts, self.integers) if self.is_open(s)}
        while new := {
            f.result
            for fs in self.constructors.values()
            for f in fs
            if f.result not in self.inhabited and self.inhabited.issuperset(f.arguments)
        }:
            self.inhabited |= new

    def _is_free(self, f: Symbol) -> bool:
        return not f.has_laws and f not in self.system.rules_of

    def is_rigid(self, f: Symbol) -> bool:
        """Whether it makes a value of any values, with no step. It may have laws."""
        return f.role is Role.LITERAL or (f in self.values and f not in self.system.rules_of)

    def require_well_formed(self, *terms: Term) -> None:
        """The model has a value for each of their parts."""
        for node in (node for term in terms for node in nodes(term)):
            require(node.sort in self.inhabited, f"{node.sort} has no value")
            if isinstance(node, App):
                f, args = node.symbol, children(node)
                require(self.knows(f), f"{f} is not of the system")
                sorts = f.arguments[:1] * len(args) if f.assoc else f.arguments
                require(tuple(arg.sort for arg in args) == sorts, f"{f} is misapplied")

    def is_open(self, sort: Sort) -> bool:
        """Whether it has values that no constructor makes."""
        return bool(sort.literals or sort.parameter)

    def has_size(self, sort: Sort) -> bool:
        builders = self.constructors.get(sort, ())
        is_data = not self.is_open(sort) and self.free.issuperset(builders)
        return is_data and any(f.arguments for f in builders)

    def is_natural(self, sort: Sort) -> bool:
        """Whether each value of a sort is told by its size."""
        shapes = sorted((f.arguments for f in self.constructors.get(sort, ())), key=len)
        return shapes == [(), (sort,)] and self.has_size(sort)

    def size_of(self, term: Term) -> App:
        """0 for a constant, or else one more than the sizes of the `counted` arguments."""
        symbol = Symbol("|_|", (term.sort,), self.integers, "", True, Role.PRIMITIVE, SIZE)
        self._symbols.add(symbol)
        return App(symbol, (term,))

    def counted(self, value: App) -> list[Term]:
        """The arguments of its own sort, or if it has none, all that have a size."""
        own = [arg for arg in value.args if arg.sort is value.sort]
        return own or [arg for arg in value.args if self.has_size(arg.sort)]

    def operation(self, name: str, *args: Term, answers: tuple[Symbol, ...] = ()) -> App:
        """An operation on integers. A comparison gives one of two constants."""
        return App(self._operator(name, args[0].sort, answers), args)

    def _find_operator(self, name: str, sort: Sort, answers: tuple[Symbol, ...]) -> Symbol:
        require(name == "equal" or sort.literals is Literals.INTEGER, f"{sort} has no arithmetic")
        require(len(answers) == 2 * (name in _TESTS), f"{name} has other answers")
        wanted = name, (sort, sort), answers
        own = (f for f in self.system.symbols if (f.operation, f.arguments, f.uses) == wanted)
        text, result = _NAMES[name], answers[0].result if answers else sort
        new = Symbol(text, (sort, sort), result, "", "_" in text, Role.PRIMITIVE, name, answers)
        self._symbols.add(
            found := next((f for f in filter(self.is_built_in, own) if f.result is result), new)
        )
        return found

    def knows(self, f: Symbol) -> bool:
        """Whether a symbol means what it seems to. A plain stranger is just an unknown function."""
        if f.value is not None or f.role is Role.LITERAL:
            is_typed = isinstance(f.value, _TYPES.get(f.result.literals, ()))
            return f.value is not None and is_typed and literal(f.result, f.value).symbol is f
        return f in self._symbols or not (f.operation or f.has_laws)

    def is_built_in(self, f: Symbol) -> bool:
        """Whether it is an operation that meets only literals, and gives values."""
        is_plain = f.role is Role.PRIMITIVE and f not in self.system.rules_of
        has_answers = self.free.issuperset(f.uses) and len(set(f.uses)) == len(f.uses)
        # Equal numbers of two sorts are different terms.
        is_plain = is_plain and not (f.operation == "equal" and len(set(f.arguments)) > 1)
        is_own = not f.module and f.operation in (SIZE, "equal")
        return is_plain and has_answers and (is_own or takes_only_literals(f, self.values))

    @cached_property
    def _letters(self) -> dict[Sort, str]:
        used = variables(*(rule.left for rule in self.system.rules if not rule.derived))
        return {x.sort: x.name.rstrip("0123456789'") for x in used[::-1] if x.name[0].isalpha()}

    def new_variables(self, sorts: Iterable[Sort], taken: Collection[Var]) -> Iterator[Var]:
        numbers = (re.search(r"[0-9]{0,9}$", x.name) for x in taken)
        last = max((int(found[0] or 0) for found in numbers if found), default=0)
        names = {x.name for x in taken}
        for sort in sorts:
            options = (f"{self._letters.get(sort, 'x')}{i}" for i in itertools.count(last + 1))
            names.add(name := next(name for name in options if name not in names))
            yield Var(name, sort)


@attrs.frozen(eq=False, slots=False)
class Theory:
    domain: Domain
    #: The functions whose equations hold in their order: the first that applies gives the value.
    defined: frozenset[Symbol] = frozenset()
    #: Those whose calls on values are safe.
    total: frozenset[Symbol] = frozenset()
    #: Those whose equations hold by the word of an import.
    borrowed: frozenset[Symbol] = frozenset()
    #: Those that lead to a function which has a value only by the word of an import.
    trusted: frozenset[Symbol] = frozenset()
    #: The equations that hold whatever others say.
    equations: frozenset[Rule] = frozenset()
    #: For a borrowed function, the one default, which holds wherever no other left side matches.
    defaults: Mapping[Symbol, Rule] = attrs.Factory(dict)
    #: For a recursive function, the paths of its evaluation on `general` arguments.
    paths: Mapping[Symbol, tuple[Path, ...]] = attrs.Factory(dict)
    #: For each recursive function, those that it can call back.
    groups: Mapping[Symbol, frozenset[Symbol]] = attrs.Factory(dict)
    lemmas: frozenset[Axiom] = frozenset()
    #: The laws whose conditions are safe in turn, and then their sides.
    safe: frozenset[Axiom] = frozenset()
    #: Lemmas as they are used for rewriting, by their root.
    rewrites: Mapping[Symbol, tuple[Axiom, ...]] = attrs.Factory(dict)
    earlier: "Theory | None" = None

    @property
    def system(self) -> System:
        return self.domain.system

    def is_total(self, f: Symbol) -> bool:
        """A built-in operation is not: `has_a_value` says where it is safe."""
        is_given = f.role in (Role.LITERAL, Role.PARAMETER) or f in self.domain.values
        return f in self.total or (is_given and f not in self.system.rules_of)

    def extends(self, other: "Theory") -> bool:
        stage: Theory | None = self
        while stage and stage is not other:
            stage = stage.earlier
        return stage is not None


_MADE: weakref.WeakSet[Theory] = weakref.WeakSet()


def start(layer: Layer, values: Iterable[Symbol]) -> Theory:
    """The theory that knows only what the values are."""
    _MADE.add(theory := Theory(Domain(layer, values)))
    return theory


def genuine(theory: Theory) -> Theory:
    require(theory in _MADE, "the theory is not the kernel's")
    return theory


def advance(theory: Theory, **changes: Any) -> Theory:
    """For the files beside this one, which check what they add."""
    _require_kernel()
    _MADE.add(later := attrs.evolve(genuine(theory), earlier=theory, **changes))
    return later


def _require_kernel() -> None:
    if not sys._getframe(2).f_globals["__name__"].startswith("asfpy.kernel.induction."):
        raise TypeError("only the kernel makes a theory")
