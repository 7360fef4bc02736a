"""Reading the axioms of a module's own parameters."""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from asfpy.flatten.names import Declaration
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.equations import Equation, EquationReader, Section
from asfpy.syntax.modules.tree import ModuleTree
from asfpy.syntax.sources.diagnostics import SourceWarning
from asfpy.terms.axiom import Axiom
from asfpy.terms.derived import DERIVED
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import Var


def read_axioms(
    written: ModuleTree, scope: System, declared: Mapping[str, Sequence[Var]]
) -> tuple[dict[str, list[Equation]], list[SourceWarning]]:
    """By parameter. `scope` is what importers see, since it is they who owe the axioms."""
    found, warnings = {}, []
    for parameter in (p for p in written.parameters if p.axioms):
        name = parameter.name.text
        reader = EquationReader(Reader(TermGrammar(scope), declared[name]))
        found[name] = [e for text in parameter.axioms for e in reader.read(text, Section.AXIOMS)]
        warnings += reader.doubts
    return found, warnings


def with_axioms(system: System, equations: Mapping[str, Sequence[Equation]]) -> System:
    """The system with axioms in its module's own parameters: those that it has the names for."""
    if not equations:
        return system
    known = {*system.sorts, *system.symbols}

    def axioms(parameter: str) -> Iterator[Axiom]:
        for e in equations.get(parameter, ()):
            assert e.right is not None
            axiom = Axiom(e.left, e.right, e.conditions, system.name, e.tag, e.place)
            used: list[Declaration] = [x.sort for x in variables(*axiom.terms)]
            used += [g for f in symbols(*axiom.terms) for g in (f, *f.uses)]
            if all(d in known for d in used if d.module == system.name and not _is_supplied(d)):
                yield axiom

    parameters = tuple(
        attrs.evolve(p, axioms=tuple(axioms(p.name))) if p.module == system.name else p
        for p in system.parameters
    )
    return attrs.evolve(system, parameters=parameters)


def _is_supplied(declaration: Declaration) -> bool:
    return isinstance(declaration, Symbol) and declaration.role in {*DERIVED, Role.LITERAL}
