"""A literal as the actual of a constant."""

import re

from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.sources.diagnostics import ParseError, SpecificationError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import unmasked, with_masks
from asfpy.terms.signature import Literals, Role, Symbol
from asfpy.terms.system import System
from asfpy.terms.term import App


def is_literal(text: str) -> bool:
    return bool(re.match(r"""[-−]?[0-9]|["']""", text))


def literal_actual(written: Fragment, formal: Symbol) -> Symbol | None:
    """None unless the formal is a constant of a built-in sort, and the text starts as a literal."""
    sort = formal.result
    if formal.arguments or not sort.literals or not is_literal(written.text):
        return None
    # The sign and the bar are part of the literal, whatever the target calls its operators.
    operations = {} if sort.literals.is_text else {"-_": "negate"}
    operations |= {"_/_": "divide"} if sort.literals is Literals.RATIONAL else {}
    signs = tuple(
        Symbol(name, (sort,) * name.count("_"), sort, "", True, Role.PRIMITIVE, operation)
        for name, operation in operations.items()
    )
    reader = Reader(TermGrammar(System("", (sort,), signs, ())))
    try:
        term = reader.read(unmasked(with_masks(written, ())), sort)
        if isinstance(term, App) and term.symbol.role is Role.LITERAL:
            return term.symbol
    except ParseError:
        if sort.literals.is_text and '"' in written.text:
            raise  # It says what is wrong with the string.
    message = f"`{written.text}` is no literal of sort {sort}, as the formal `{formal}` needs"
    raise SpecificationError(message, written.place())
