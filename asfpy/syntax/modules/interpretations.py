"""Reading `model` and `weights` sections: lines such as `[[S(x)]] = x + 1`."""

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
from asfpy.terms.term import App, Var

_OPENING = re.compile(r"(?<!\S)(?:\[\[|⟦)")
_LINE = re.compile(r"(?:\[\[|⟦)(.*?)(?:\]\]|⟧)\s*=(.*)", re.DOTALL)


def read_meanings(section: Fragment, reader: Reader, module: str) -> Iterator[Meaning]:
    starts = {0, *(found.start() for found in _OPENING.finditer(section.text))}
    seen = set()
    for start, end in pairwise([*sorted(starts), len(section.text)]):
        scheme = section.slice(start, end).strip()
        for indices, line in instances(scheme, reader.lexer.tokens) if scheme.text else ():
            meaning = _meaning(line, indices, reader, module)
            if meaning.symbol in seen:
                raise SpecificationError(f"`{meaning.symbol}` is given two values", meaning.place)
            seen.add(meaning.symbol)
            yield meaning


def _meaning(line: Fragment, indices: Indices, reader: Reader, module: str) -> Meaning:
    found = _LINE.match(line.text)
    if not found:
        raise ParseError("expected a line such as `[[f(x, y)]] = 2*x + y`", line.place())
    head = line.slice(*found.span(1))
    term = reader.read(head)
    args = term.args if isinstance(term, App) else ()
    names = {x.name: Argument(i) for i, x in enumerate(args) if isinstance(x, Var)}
    if isinstance(term, Var) or len(names) != len(args) or term.symbol.role is Role.LITERAL:
        message = "a value is given for one function, applied to distinct variables"
        raise SpecificationError(message, head.strip().place())
    scope: dict[str, Formula] = {**indices, **names}
    formula = FormulaReader(line.slice(*found.span(2)), scope, "+-*^", _combine).read()
    return Meaning(term.symbol, formula, module, line.place())


def _combine(operator: str, left: Formula, right: Formula) -> Formula:
    return Arithmetic(cast(Any, operator), left, right)
