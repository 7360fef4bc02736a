"""The flat rewrite system: all that the engines and the checks see of a specification."""

import enum
from collections.abc import Iterable, Mapping
from operator import attrgetter

import attrs

from asfpy.resources.threads import cached_property
from asfpy.terms.axiom import Axiom
from asfpy.terms.constructors import infer_constructors
from asfpy.terms.derived import DERIVED, derived_rules, tuple_sorts, tupling
from asfpy.terms.interpretation import Meaning, Weights
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.term import Term


class Associativity(enum.Enum):
    LEFT = "left"
    RIGHT = "right"
    NONE = "none"


@attrs.frozen
class Level:
    """Operators that bind equally tightly."""

    operators: tuple[Symbol, ...]
    associativity: Associativity = Associativity.NONE


#: One declaration of priorities, from tight to loose.
Priorities = tuple[Level, ...]


@attrs.frozen
class Numerals:
    """Unary numerals that are written and shown in decimal."""

    zero: Symbol
    successor: Symbol


@attrs.frozen
class Parameter:
    """A named group of formal sorts and functions that no import has bound."""

    name: str
    module: str
    formals: tuple[Sort | Symbol, ...]
    axioms: tuple[Axiom, ...] = ()


@attrs.frozen(eq=False)
class System:
    """A signature and its rules, which are tried in order, but the defaults last.

    `sorts` and `symbols` are the full signature, but for literals. Of the symbols that the
    language supplies, it holds every tuple constructor and those others that a rule uses.
    """

    name: str
    sorts: tuple[Sort, ...]
    symbols: tuple[Symbol, ...]
    rules: tuple[Rule, ...]
    hidden: frozenset[Sort | Symbol] = frozenset()
    parameters: tuple[Parameter, ...] = ()
    priorities: tuple[Priorities, ...] = ()
    numerals: tuple[Numerals, ...] = ()
    #: The `model` sections of the import tree. A later meaning of a symbol replaces an earlier.
    model: tuple[Meaning, ...] = ()
    #: The `weights` section of the top module alone.
    weights: Weights | None = None
    #: The tests with variables of the import tree. A prover may try them as lemmas.
    conjectures: tuple[Axiom, ...] = ()
    #: Its `measures` sections: a function on variables, and a term that may fall in each call.
    measures: tuple[tuple[Term, Term], ...] = ()
    #: Whether it comes from ARI, TRS or REC, whose terms are written `f(a,b)`.
    prefix_notation: bool = False
    #: Whether it has conditions from ARI or TRS, where `s = t` asks that `s` rewrite to `t`.
    oriented: bool = False

    @cached_property
    def visible(self) -> tuple[Symbol, ...]:
        return tuple(symbol for symbol in self.symbols if symbol not in self.hidden)

    @cached_property
    def constructors(self) -> frozenset[Symbol]:
        return infer_constructors(self.symbols, self.rules)

    @cached_property
    def representation(self) -> frozenset[Symbol]:
        """What the values of abstract data types are made of.

        That is the marked hidden constructors of visible sorts, and those of hidden sorts in them.
        """
        hidden = [symbol for symbol in self.hidden if isinstance(symbol, Symbol)]
        marked = (f for f in hidden if f.role is Role.CONSTRUCTOR or f.is_injection)
        found = [f for f in marked if f.result not in self.hidden]
        seen = set[Sort]()
        for sort in (sort for f in found for sort in f.arguments):
            if (sort in self.hidden or sort.components) and sort not in seen:
                seen.add(sort)
                found += (f for f in self.constructors if f.result is sort)
        return frozenset(filter(self.hidden.__contains__, found))

    @cached_property
    def operators(self) -> tuple[Symbol, ...]:
        """Those with laws."""
        return tuple(symbol for symbol in self.symbols if symbol.has_laws)

    @cached_property
    def has_laws(self) -> bool:
        return bool(self.operators)

    @cached_property
    def partial(self) -> frozenset[Symbol]:
        return frozenset(symbol for symbol in self.symbols if symbol.partial)

    @cached_property
    def unfinished(self) -> frozenset[Sort | Symbol]:
        """What no result holds: partial functions, and all that is hidden but a representation."""
        return self.hidden - self.representation | self.partial

    @cached_property
    def axioms(self) -> tuple[Axiom, ...]:
        """What may be assumed of the parameters."""
        return tuple(axiom for parameter in self.parameters for axiom in parameter.axioms)

    @cached_property
    def rules_of(self) -> Mapping[Symbol, tuple[Rule, ...]]:
        """The rules of each symbol that has any, in the order in which they are tried."""
        groups: dict[Symbol, list[Rule]] = {}
        for rule in sorted(self.rules, key=attrgetter("default")):
            groups.setdefault(rule.left.symbol, []).append(rule)
        return {symbol: tuple(rules) for symbol, rules in groups.items()}

    def without(self, rules: Iterable[Rule]) -> "System":
        dropped = set(rules)
        return attrs.evolve(self, rules=tuple(rule for rule in self.rules if rule not in dropped))

    def covering(self, *terms: Term) -> "System":
        """This system, with the supplied symbols in `terms` and their rules if it lacks any."""
        wanted = [symbol for symbol in symbols(*terms) if symbol.role in DERIVED]
        sorts = [sort for symbol in wanted for sort in (*symbol.arguments, symbol.result)]
        wanted += map(tupling, tuple_sorts(sorts))
        known = set(self.symbols) if wanted else set()
        new = [symbol for symbol in dict.fromkeys(wanted) if symbol not in known]
        if not new:
            return self
        return attrs.evolve(
            self,
            sorts=tuple(dict.fromkeys((*self.sorts, *tuple_sorts(sorts)))),
            symbols=(*self.symbols, *new),
            rules=(*self.rules, *(rule for symbol in new for rule in derived_rules(symbol))),
            hidden=self.hidden | {s for s in new if not self.hidden.isdisjoint(s.uses)},
        )
