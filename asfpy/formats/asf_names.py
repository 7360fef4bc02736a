"""Renaming a flat system so that one ASF module can declare all of it."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, TypeVar

import attrs

from asfpy.flatten.merging import appearance, declared
from asfpy.flatten.morphism import Morphism
from asfpy.flatten.names import Declaration
from asfpy.formats.names import Alphabet, assign
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.patterns import WILDCARD, is_wildcard
from asfpy.syntax.modules.grammar import KEYWORDS
from asfpy.terms.axiom import Axiom
from asfpy.terms.derived import DERIVED, tuple_sorts
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import Var

E = TypeVar("E", Rule, Axiom)

# An underscore in a name from an outside format could be taken for an argument.
ALPHABET = Alphabet(r"[^\W_](?:[^\W_]|'|-(?=[^\W_]))*", "-", frozenset({*KEYWORDS, "when", "for"}))


def with_declarable_names(system: System) -> System:
    changes: dict[Declaration, dict[str, Any]] = {}
    if system.prefix_notation:
        names = assign(ALPHABET, system.sorts, system.symbols)
        changes = {d: {"name": names[d]} for d in declared(system)}
    system = attrs.evolve(_changed(system, changes), prefix_notation=False)
    system = _changed(system, _unnamable_units(system))
    system = _changed(system, _primes(system))
    system = _changed(system, _unsupplied(system))
    return attrs.evolve(system, hidden=system.hidden - _in_axioms(system))


def _in_axioms(system: System) -> set[Declaration]:
    """An axiom can name only exports, but an importer may have hidden them since."""
    terms = [term for axiom in system.axioms for term in axiom.terms]
    functions = [g for f in symbols(*terms) for g in (f, *f.uses)]
    sorts = [x.sort for x in variables(*terms)]
    sorts += [sort for f in functions for sort in (*f.arguments, f.result)]
    return {*functions, *sorts, *(part for sort in tuple_sorts(sorts) for part in sort.components)}


def _changed(system: System, changes: dict[Declaration, dict[str, Any]]) -> System:
    if not changes:
        return system
    morphism = Morphism({}, changes)
    # A supplied symbol that becomes an ordinary one needs its rules written out.
    rules = [
        attrs.evolve(r, derived=r.derived and r.left.symbol not in changes) for r in system.rules
    ]
    weights = system.weights and attrs.evolve(
        system.weights, meanings=tuple(map(morphism.meaning, system.weights.meanings))
    )
    return attrs.evolve(morphism.system(attrs.evolve(system, rules=tuple(rules))), weights=weights)


def _unnamable_units(system: System) -> dict[Declaration, dict[str, Any]]:
    """An attribute cannot hold a name such as `{}`, which a renaming may have given a unit."""
    units = (f.unit for f in system.symbols if f.unit and f.unit.value is None)
    odd = [unit for unit in units if re.search(r'[\s,{}"]', unit.name)]
    taken = frozenset(f.name for f in system.symbols)
    names = assign(attrs.evolve(ALPHABET, reserved=ALPHABET.reserved | taken), (), odd)
    return {unit: {"name": names[unit], "mixfix": False} for unit in odd}


def _primes(system: System) -> dict[Declaration, dict[str, Any]]:
    """Hidden names never clash between modules, but in one module they would."""
    ordered = sorted(declared(system), key=lambda declaration: declaration in system.hidden)
    taken, seen = set(map(appearance, ordered)), set()
    changes = {}
    for declaration in ordered:
        renamed = declaration
        if appearance(declaration) in seen:
            fields = _written_out(declaration)
            renamed = attrs.evolve(declaration, **fields)
            while appearance(renamed) in taken:
                renamed = attrs.evolve(renamed, name=_primed(renamed.name))
            changes[declaration] = {**fields, "name": renamed.name}
        taken.add(appearance(renamed))
        seen.add(appearance(renamed))
    return changes


def _written_out(declaration: Declaration) -> dict[str, Any]:
    """An injection has no name to put a prime on, so it becomes a constructor with one."""
    if isinstance(declaration, Sort) or not declaration.is_injection:
        return {}
    name = assign(ALPHABET, (), [declaration])[declaration]
    return {"name": name, "mixfix": False, "role": Role.CONSTRUCTOR}


def _primed(name: str) -> str:
    return "_'_" if name == "__" else re.sub(r"(?=\]?_*\Z)", "'", name, count=1)


def _unsupplied(system: System) -> dict[Declaration, dict[str, Any]]:
    """Each `if` or tuple argument that the language does not supply under these names."""
    supplied = TermGrammar(attrs.evolve(system, hidden=frozenset())).form_of
    missing = [s for s in system.symbols if s.role in DERIVED and s not in supplied]
    names = assign(
        attrs.evolve(ALPHABET, reserved=frozenset(s.name for s in supplied)), (), missing
    )
    return {s: {"name": names[s], "role": Role.FUNCTION, "uses": ()} for s in missing}


class VariableNames:
    """Gives each variable a name that no other variable, and no token, has."""

    def __init__(self, system: System) -> None:
        self._taken = TermGrammar(attrs.evolve(system, hidden=frozenset())).tokens
        self._taken |= ALPHABET.reserved
        self.renamed: dict[Var, Var] = {}

    def of(self, variable: Var) -> Var:
        if variable not in self.renamed:
            name = next(n for n in _variants(variable) if n not in self._taken)
            self._taken.add(name)
            self.renamed[variable] = Var(name, variable.sort)
        return self.renamed[variable]

    def arguments(self, symbol: Symbol) -> tuple[Var, ...]:
        return tuple(self.of(Var(f"x{i}", sort)) for i, sort in enumerate(symbol.arguments, 1))

    def in_rules(self, system: System) -> System:
        rules = (rule if rule.derived else self._in(rule) for rule in system.rules)
        return attrs.evolve(system, rules=tuple(rules))

    def in_axioms(self, system: System) -> System:
        parameters = (
            attrs.evolve(p, axioms=tuple(map(self._in, p.axioms))) for p in system.parameters
        )
        return attrs.evolve(system, parameters=tuple(parameters))

    def _in(self, equation: E) -> E:
        """A wildcard stays one, unless completion has copied it or `_` is a name here."""

        def is_blank(x: Var) -> bool:
            uses = (fold(t, lambda node, below: (node == x) + sum(below)) for t in equation.terms)
            return is_wildcard(x) and WILDCARD not in self._taken and sum(uses) == 1

        names = {x: self.of(x) for x in variables(*equation.terms) if not is_blank(x)}
        if any(f.comm for f in symbols(*equation.terms)):
            names = _in_the_same_order(names)
        return equation.map(lambda term: substitute(term, names))


def _in_the_same_order(names: dict[Var, Var]) -> dict[Var, Var]:
    """In a bag, the order of the variables' names decides which match comes first."""
    sorts = [x.sort for x in names]

    def key(x: Var) -> tuple[int, str]:
        return sorts.index(x.sort), x.name

    return dict(zip(sorted(names, key=key), sorted(names.values(), key=key), strict=True))


def _variants(variable: Var) -> Iterator[str]:
    stem = "x" if is_wildcard(variable) else ALPHABET.spell(variable.name, "x")
    stem = "x" + stem if stem[0].isdigit() else stem
    yield stem
    subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    yield from (stem + str(number).translate(subscripts) for number in itertools.count(2))
