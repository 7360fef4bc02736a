"""Flattening one module whose imports are flat already (section 7 of the FFT paper)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs

from asfpy.flatten.axioms import read_axioms, with_axioms
from asfpy.flatten.laws import reject_rewritten_units
from asfpy.flatten.module import Module, Test
from asfpy.flatten.notation import declare_numerals, declare_priorities
from asfpy.flatten.rules import orient
from asfpy.flatten.signature import Signature
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.equations import Equation, EquationReader, Section
from asfpy.syntax.modules.foreign import explained
from asfpy.syntax.modules.interpretations import read_meanings, read_measures
from asfpy.syntax.modules.tree import ModuleTree, Name
from asfpy.syntax.sources.diagnostics import AsfError, SourceWarning, SpecificationError
from asfpy.terms.derived import hidden_with
from asfpy.terms.interpretation import Meaning, Weights
from asfpy.terms.laws import with_collapsed
from asfpy.terms.rule import Rule
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var


class _Terms(NamedTuple):
    equations: list[tuple[Equation, Rule]]
    tests: list[Test]
    model: list[Meaning]
    weights: Weights | None
    measures: list[tuple[Term, Term]]
    doubts: list[SourceWarning]


def flatten(written: ModuleTree, modules: Mapping[Name, Module], *, review: bool = True) -> Module:
    """`modules` has each name in the imports that stands for a module, and not for a parameter."""
    name = written.name.text
    try:
        signature = Signature(written, modules)
    except AsfError as error:
        raise explained(error) from None
    priorities = declare_priorities(written, signature.inside)
    numerals = declare_numerals(written, signature.inside)
    inside = attrs.evolve(signature.inside, priorities=priorities, numerals=numerals)
    outside = attrs.evolve(inside, hidden=signature.outside.hidden)
    axioms, warnings = read_axioms(written, outside, signature.axiom_variables)
    try:
        terms = _read_terms(written, _mentioned(inside, written), signature.variables)
    except AsfError:  # Only the whole signature gives the right message and suggestion.
        terms = _read_terms(written, inside, signature.variables)
    equations, tests, model, weights, measures, doubts = terms
    rules = [rule for _, rule in equations]
    system = attrs.evolve(
        with_axioms(outside, axioms),
        rules=(*inside.rules, *with_collapsed(rules)),
        model=(*inside.model, *model),
        weights=weights,
        conjectures=(*inside.conjectures, *(test.law for test in tests if test.is_general)),
        measures=(*inside.measures, *measures),
    )
    reject_rewritten_units(system, written.name.place)
    system = system.covering(*(term for rule in rules for term in rule.terms))
    if not system.hidden.isdisjoint(system.sorts):
        system = attrs.evolve(system, hidden=hidden_with(system.symbols, system.hidden))
    warnings += doubts
    if review:
        from asfpy.flatten.warnings import equation_warnings

        warnings += equation_warnings(equations, attrs.evolve(system, hidden=inside.hidden))
    # The instances of a scheme share their places.
    by_place = {(w.place.line, w.place.column): w for w in reversed(warnings)}
    return Module(
        name,
        system,
        with_axioms(signature.base, axioms),
        tuple(dict.fromkeys(modules.values())),
        signature.variables,
        tuple(tests),
        parts=tuple(instance.system for instance in signature.instances),
        owed=tuple(dict.fromkeys(a for instance in signature.instances for a in instance.owed)),
        warnings=tuple(by_place[place] for place in sorted(by_place)),
        hidden_inside=inside.hidden,
        source=written.source,
        place=written.name.place,
        text=written.text,
    )


def has_schemes(written: ModuleTree) -> bool:
    """Whether its terms may have names that its text does not hold."""
    sections = (
        *written.equations,
        *written.tests,
        *written.model,
        *written.measures,
        *(s for _, s in written.weights),
        *(s for parameter in written.parameters for s in parameter.axioms),
    )
    return any("{" in section.text for section in sections)


def _mentioned(system: System, written: ModuleTree) -> System:
    """The system without the imported functions whose names the module's text does not hold.

    A grammar of all that each module imports would make a deep tree take quadratic time.
    """
    name, text = written.name.text, written.text
    if has_schemes(written):
        return system
    kept = [
        symbol
        for symbol in system.symbols
        if symbol.module == name
        or not (symbol.name.isalnum() and symbol.name.isascii())
        or symbol.name in text
        or symbol.name in ("true", "false")
    ]
    return attrs.evolve(system, symbols=tuple(kept))


def _read_terms(written: ModuleTree, scope: System, variables: Sequence[Var]) -> _Terms:
    name, reader = written.name.text, Reader(TermGrammar(scope), variables)
    equations = EquationReader(reader)
    rules = [
        (e, orient(e, name))
        for text in written.equations
        for e in equations.read(text, Section.EQUATIONS)
    ]
    tests = [
        Test(e.left, e.right, e.conditions, name, e.tag, e.place, e.sides[1].place())
        for section in written.tests
        for e in equations.read(section, Section.TESTS)
    ]
    model = [meaning for text in written.model for meaning in read_meanings(text, reader, name)]
    measures = [pair for text in written.measures for pair in read_measures(text, reader)]
    return _Terms(rules, tests, model, _weights(written, reader), measures, equations.doubts)


def _weights(written: ModuleTree, reader: Reader) -> Weights | None:
    if not written.weights:
        return None
    (least, section), *others = written.weights
    if others:
        raise SpecificationError("a module has one `weights` section", others[0][1].place())
    return Weights(tuple(read_meanings(section, reader, written.name.text)), least)
