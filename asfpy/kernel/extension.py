"""A module as an extension of its base, and what counts as a normal form of that base."""

from collections.abc import Callable, Collection, Iterator

import attrs

from asfpy.kernel.claims import ABOUT_EXTENSIONS, Claim
from asfpy.resources.threads import cached_property
from asfpy.terms.axiom import OwedAxiom
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.laws import collapsed_forms
from asfpy.terms.matching import match
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children, nodes


@attrs.frozen(eq=False)
class Extension:
    """A normal form of the base is built from visible constructors, the module's own among them.

    So it is from a representation. It may also hold a stuck application of an imported function, if
    one of the `parts` knows that function and every constructor below it. Otherwise the two first
    meet here, and the module owes a case. A part knows nothing of the sorts that it has only as
    actuals, so those do not count.
    """

    system: System
    #: The sum of the `parts`, with the module's own formals.
    base: System
    #: The imports, each as it is after binding and renaming.
    parts: tuple[System, ...]
    #: The digests of all the modules below, as they are written.
    below: frozenset[bytes]
    owed: tuple[OwedAxiom, ...] = ()

    @property
    def name(self) -> str:
        return self.system.name

    def subject(self, claim: Claim) -> "Extension | System":
        return self if claim in ABOUT_EXTENSIONS else self.system

    @cached_property
    def imported(self) -> frozenset[Symbol]:
        return frozenset(self.base.symbols)

    @property
    def constructors(self) -> frozenset[Symbol]:
        return self.system.constructors

    def is_own_function(self, symbol: Symbol) -> bool:
        declared = symbol.role is Role.FUNCTION and symbol not in self.constructors
        return declared and symbol not in self.imported

    def foreign(self, term: Term) -> list[App]:
        """The applications in a term that no normal form of the base may hold, innermost first."""
        return [node for node in nodes(term) if isinstance(node, App) and not self._allows(node)]

    def failures(self, term: Term) -> list[App]:
        """Those, and the partial calls: what keeps a normal form from meeting condition (i)."""
        calls = (node for node in nodes(term) if isinstance(node, App))
        return [call for call in calls if call.symbol.partial or not self._allows(call)]

    def _allows(self, term: App) -> bool:
        symbol = term.symbol
        if symbol in self.system.representation:
            return True
        if symbol in self.system.hidden or symbol.role in AUXILIARY:
            return False
        if symbol in self.constructors or symbol.role in (Role.LITERAL, Role.PARAMETER, Role.TUPLE):
            return True
        on_literals = (isinstance(a, App) and a.symbol.role is Role.LITERAL for a in children(term))
        if symbol.role is Role.PRIMITIVE and all(on_literals):
            return False
        return any(self._knows_term(part, term) for part in self.parts if symbol in part.symbols)

    def _knows_term(self, part: System, term: App) -> bool:
        waiting, seen = list(children(term)), set[Term]()
        for node in waiting:
            if isinstance(node, App) and node.sort in part.sorts and node not in seen:
                seen.add(node)
                if node.symbol in self.constructors and node.symbol not in part.symbols:
                    return False
                waiting += children(node)
        return True

    def foreign_values(self, values: Collection[Symbol]) -> list[Symbol]:
        """The visible symbols that can make a term over `values` no normal form of the base."""
        return [
            f
            for f in values
            if f not in self.system.hidden
            and f not in self.constructors
            and not any(self._knows_values(p, f, values) for p in self.parts if f in p.symbols)
        ]

    def _knows_values(self, part: System, function: Symbol, values: Collection[Symbol]) -> bool:
        sorts = list(dict.fromkeys(function.arguments))
        for sort in sorts:
            for value in (v for v in values if v.result is sort) if sort in part.sorts else ():
                if value in self.constructors and value not in part.symbols:
                    return False
                sorts += [s for s in dict.fromkeys(value.arguments) if s not in sorts]
        return True

    @cached_property
    def own_intruders(self) -> tuple[Rule, ...]:
        """The module's own rules whose left side could be a normal form of the imports.

        One that holds a new constructor is an equation of that constructor, and part of the base,
        unless that can vanish by its unit.
        One for a stuck `if` or built-in operation counts, as a condition of the base can see that.
        """
        old, stuck = set(self.base.rules), (*AUXILIARY, Role.PRIMITIVE)
        return tuple(
            rule
            for rule in self.system.rules
            if rule not in old
            and any(
                all(app.symbol.role in stuck for app in self.foreign(left))
                for left in self.old_sides(rule)
            )
        )

    def new_symbols(self, *terms: Term) -> set[Symbol]:
        return {s for s in symbols(*terms) if s not in self.imported and s.role is not Role.LITERAL}

    def old_sides(self, rule: Rule) -> list[Term]:
        """What a rule asks of a term that holds no new symbol."""
        if rule.left.symbol in self.new_symbols(rule.left):
            return []
        sides = _left_sides(rule, lambda f: f not in self.imported)
        return [left for left in sides if not self.new_symbols(left)]

    def overriding(self, part: System) -> list[Rule]:
        """The rules of its siblings that can change what the defaults of a part gave."""
        roots = [rule.left.symbol for rule in part.rules if rule.default]
        if not roots:
            return []
        ours, own = set(part.rules), set(part.symbols)
        functions = [f for f in reachable_symbols(part, roots) if f in own]
        plain = [rule.left for rule in rules_for(part, functions) if not rule.is_conditional]

        def is_strange(f: Symbol) -> bool:
            return f.result in part.sorts and f not in own

        return [
            rule
            for rule in rules_for(self.base, functions)
            if rule not in ours
            and any(is_term_of(part, left) for left in _left_sides(rule, is_strange))
            and all(match(t, rule.left) is None for t in plain if t.symbol is rule.left.symbol)
        ]

    @cached_property
    def intruders(self) -> tuple[Rule, ...]:
        others = (rule for part in self.parts for rule in self.overriding(part))
        return tuple(dict.fromkeys((*self.own_intruders, *others)))

    @cached_property
    def binding_base(self) -> System:
        """The base with just the rules that hold whatever the intruders say."""
        roots = {rule.left.symbol for rule in self.intruders}
        defaults = (rule for rule in rules_for(self.base, roots) if rule.default)
        return self.base.without((*self.intruders, *defaults))


def _left_sides(rule: Rule, is_barred: Callable[[Symbol], bool]) -> Iterator[Term]:
    """With units for its variables, a left side may lose a symbol that set it apart."""
    sides = collapsed_forms(rule.left, is_barred)
    return (left for left in sides if isinstance(left, App) and left.symbol is rule.left.symbol)


def is_term_of(part: System, term: Term) -> bool:
    """Whether an import has all the symbols of a term, but for those of its actual sorts."""
    own = (f for f in symbols(term) if f.result in part.sorts and f.role is not Role.LITERAL)
    return set(own) <= set(part.symbols)
