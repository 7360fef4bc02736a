"""Flattening one module whose imports are flat already (section 7 of the FFT paper)."""

from collections.abc import Callable

import attrs

from asfpy.flatten.module import Module, Test
from asfpy.flatten.notation import declare_numerals, declare_priorities
from asfpy.flatten.rules import orient
from asfpy.flatten.signature import Signature
from asfpy.syntax.diagnostics import SpecificationError
from asfpy.syntax.equations import EquationReader
from asfpy.syntax.interpretations import read_meanings
from asfpy.syntax.reader import Reader
from asfpy.syntax.term_grammar import TermGrammar
from asfpy.syntax.tree import ModuleTree, Name
from asfpy.terms.interpretation import Weights


def flatten(written: ModuleTree, find: Callable[[Name], Module]) -> Module:
    name = written.name.text
    signature = Signature(written, find)
    priorities = declare_priorities(written, signature.inside)
    numerals = declare_numerals(written, signature.inside)
    inside = attrs.evolve(signature.inside, priorities=priorities, numerals=numerals)
    reader = Reader(TermGrammar(inside), signature.variables)
    equations = EquationReader(reader)
    rules = [orient(e, name) for section in written.equations for e in equations.read(section)]
    tests = [
        Test(e.left, e.right, e.conditions, name, e.tag, e.place, e.sides[1].place())
        for section in written.tests
        for e in equations.read(section, open_results=True)
    ]
    model = [
        meaning for section in written.model for meaning in read_meanings(section, reader, name)
    ]
    system = attrs.evolve(
        inside,
        hidden=signature.outside.hidden,
        rules=(*inside.rules, *rules),
        model=(*inside.model, *model),
        weights=_weights(written, reader),
    )
    return Module(
        name,
        system.covering(*(term for rule in rules for term in rule.terms)),
        signature.base,
        tuple(dict.fromkeys(instance.module for instance in signature.instances)),
        signature.variables,
        tuple(tests),
        source=written.source,
        place=written.name.place,
        text=written.text,
    )


def _weights(written: ModuleTree, reader: Reader) -> Weights | None:
    if not written.weights:
        return None
    (least, section), *others = written.weights
    if others:
        raise SpecificationError("a module has one `weights` section", others[0][1].place())
    return Weights(tuple(read_meanings(section, reader, written.name.text)), least)
