"""Reading `model`, `weights` and `measures` sections: lines such as `[[S(x)]] = x + 1`."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, cast

from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.formulas import FormulaReader
from asfpy.syntax.modules.schemes import Indices, instances
from asfpy.syntax.sources.diagnostics import ParseError, SpecificationError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.interpretation import Argument, Arithmetic, Formula, Meaning
from asfpy.terms.signature import Role
from asfpy.terms.structure import variables
from asfpy.terms.term import App, Term, Var

OPENING = re.compile(r"(?<!\S)(?:\[\[|⟦)")
_LINE = re.compile(r"(?:\[\[|⟦)(.*?)(?:\]\]|⟧)\s*=(.*)", re.DOTALL)


def read_meanings(section: Fragment, reader: Reader, module: str) -> Iterator[Meaning]:
    seen = set()
    for indices, line, call, value in _lines(section, reader, "2*x + y"):
        if call.symbol in seen:
            raise SpecificationError(f"`{call.symbol}` is given two values", line.place())
        seen.add(call.symbol)
        names = {x.name: Argument(i) for i, x in enumerate(variables(call))}
        scope: dict[str, Formula] = {**indices, **names}
        formula = FormulaReader(value, scope, "+-*^", _combine).read()
        yield Meaning(call.symbol, formula, module, line.place())


def read_measures(section: Fragment, reader: Reader) -> Iterator[tuple[Term, Term]]:
    for _, _, call, text in _lines(section, reader, "g(x, y)"):
        value = reader.read(text)
        for x in variables(value):
            if x not in call.args:
                message = f"`{x.name}` is no argument of `{call.symbol}`"
                raise SpecificationError(message, text.strip().place())
        yield call, value


def _lines(
    section: Fragment, reader: Reader, example: str
) -> Iterator[tuple[Indices, Fragment, App, Fragment]]:
    """Each with its function on variables, and the text of its value."""
    starts = {0, *(found.start() for found in OPENING.finditer(section.text))}
    for start, end in pairwise([*sorted(starts), len(section.text)]):
        scheme = section.slice(start, end).strip()
        for indices, line in instances(scheme, reader.lexer.tokens) if scheme.text else ():
            if not (found := _LINE.match(line.text)):
                raise ParseError(f"expected a line such as `[[f(x, y)]] = {example}`", line.place())
            call = reader.read(head := line.slice(*found.span(1)))
            if (
                isinstance(call, Var)
                or call.args != variables(call)
                or call.symbol.role is Role.LITERAL
            ):
                message = "a value is given for one function, applied to distinct variables"
                raise SpecificationError(message, head.strip().place())
            yield indices, line, call, line.slice(*found.span(2))


def _combine(operator: str, left: Formula, right: Formula) -> Formula:
    return Arithmetic(cast(Any, operator), left, right)
