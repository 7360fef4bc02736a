"""Built-in numbers and texts as terms: each is a constant whose symbol holds the value."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from asfpy.terms.big_numbers import digits, integer
from asfpy.terms.signature import Literals, Role, Sort, Symbol, Value
from asfpy.terms.term import App

__all__ = ["BARE_IDENTIFIER", "ESCAPES", "digits", "exact", "integer", "literal", "quoted"]

_SHORT = 2000
#: What follows `\` in a string, and what that stands for. Any code point is `\u{hex}`.
ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t", "r": "\r"}
_ESCAPED = {character: "\\" + letter for letter, character in ESCAPES.items()}
#: An identifier that needs no quotes: `'out`, but `'"two words"`.
BARE_IDENTIFIER = re.compile(r"\w+")


def quoted(text: str) -> str:
    """A string literal that reads back, although sources are put in NFC."""
    plain = unicodedata.is_normalized("NFC", text)

    def escaped(found: re.Match[str]) -> str:
        character = found[0]
        is_safe = plain and character.isprintable()
        return _ESCAPED.get(character) or (character if is_safe else f"\\u{{{ord(character):x}}}")

    written = re.sub(r'["\\]|[^ -~]', escaped, text)
    if plain and not unicodedata.is_normalized("NFC", written):  # As in `\n` and a tilde.
        plain = False
        written = re.sub(r'["\\]|[^ -~]', escaped, text)
    return f'"{written}"'


def _identifier(text: str) -> str:
    is_bare = BARE_IDENTIFIER.fullmatch(text) and unicodedata.is_normalized("NFC", text)
    return "'" + (text if is_bare else quoted(text))


def literal(sort: Sort, value: Value) -> App:
    """The value as an `int`, a `Fraction`, a finite `float` or a `str`, as the sort requires."""
    is_long = isinstance(value, str) and len(value) > _SHORT
    return (_literal.__wrapped__ if is_long else _literal)(sort, value)


@lru_cache(maxsize=1024)  # Reading and printing ask for each number several times in a row.
def _literal(sort: Sort, value: Value) -> App:
    if sort.literals and sort.literals.is_text:
        value = str(value)
        name = quoted(value) if sort.literals is Literals.STRING else _identifier(value)
    elif sort.literals is Literals.FLOAT:
        value = float(value) + 0.0  # There is one zero, so equal floats are equal terms.
        name = repr(value)
    else:
        return exact(sort, Fraction(value), digits)
    return _constant(sort, name, value)


def exact(sort: Sort, number: int | Fraction, spell: Callable[[int], str]) -> App:
    """The literal of an integer or a rational. `spell` stands for `digits`, which may take long."""
    top, bottom = number.as_integer_ratio()
    name = spell(top) if bottom == 1 else f"{spell(top)}/{spell(bottom)}"
    return _constant(sort, name, Fraction(number) if sort.literals is Literals.RATIONAL else top)


def _constant(sort: Sort, name: str, value: Value) -> App:
    return App(Symbol(name, (), sort, sort.module, role=Role.LITERAL, value=value))
