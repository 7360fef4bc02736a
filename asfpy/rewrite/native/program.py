"""A whole plan as C files, with the tables that the runtime reads."""

from collections.abc import Iterator

from asfpy.rewrite.native.image import Image, atom_count
from asfpy.rewrite.native.printer import Function, name_of, signature
from asfpy.rewrite.plan.operations import NOTHING
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.plan.request import Alphabet, request
from asfpy.rewrite.plan.statements import FORCE
from asfpy.terms.term import Term, Var

#: A program of more lines is cut into files that are compiled side by side.
_LONGEST_FILE = 8000


class Program:
    def __init__(self, plan: Planner) -> None:
        self._plan = plan
        self._values: dict[Term, str] = {NOTHING: "0"}
        #: The image of the constant terms, which stands right after the atoms in every arena.
        self.constants = Image(plan.layout)
        listed = {FORCE, *plan.entries.values(), *plan.lazy_entries.values(), *plan.joins.values()}
        files: list[list[str]] = [[]]
        called: list[set[int]] = [set()]
        for number in range(FORCE + 1, len(plan.routines)):
            if len(files[-1]) > _LONGEST_FILE:
                files.append([])
                called.append(set())
            function = Function(plan, number, self._operand)
            files[-1] += function.lines()
            called[-1] |= function.called
            listed |= function.listed
        files[-1] += self._tables(listed)
        called[-1] |= listed
        linkage = "static inline " if len(files) == 1 else ""
        header = "laws" if plan.joins else "ropes"
        self.files = []
        for lines, numbers in zip(files, called, strict=True):
            declared = [f"{linkage}{signature(plan, n)};" for n in sorted(numbers - {FORCE})]
            self.files.append("\n".join([f'#include "{header}.h"', *declared, *lines]))

    def _operand(self, term: Term) -> str:
        if isinstance(term, Var):
            return term.name
        if term not in self._values:
            nodes = request(self._plan, term, constant=True)
            self._values[term] = f"{self.constants.add(nodes, Alphabet(self._plan, nodes)):#x}ul"
        return self._values[term]

    def _tables(self, listed: set[int]) -> Iterator[str]:
        arities = [len(routine.parameters) for routine in self._plan.routines]
        yield f"const Index atoms = {atom_count(self._plan.layout)};"
        yield f"_Thread_local Value more[{max(arities)}];"
        yield "const Routine routines[] = {"
        yield from (
            f"[{n}] = {{(void (*)(void)){name_of(n)}, {arities[n]}}}," for n in sorted(listed)
        )
        yield "};"
