"""Strings and identifiers in terms. They are tokens only where a visible sort has them."""

import re
from collections.abc import Container

from asfpy.syntax.mixfix.grammar import QUOTES, TermGrammar
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import reject_open_string
from asfpy.terms.literal import BARE_IDENTIFIER, ESCAPES, literal, quoted
from asfpy.terms.signature import Symbol
from asfpy.terms.term import Term

#: A string, whether or not its escapes are good.
STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_TOKEN = re.compile(rf"'?{STRING}|'{BARE_IDENTIFIER.pattern}")
_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]+)\}|u\{\w*\}?|.)")
_ADVICE = r"The escapes are `\"`, `\\`, `\n`, `\t`, `\r`, and `\u{e9}` with a code point in hex."


def text_token(grammar: TermGrammar, text: str, position: int) -> str | None:
    """The literal that starts at a position."""
    found = text[position : position + 1] in grammar.text_sorts and _TOKEN.match(text, position)
    return found[0] if found and all(map(_character, _ESCAPE.finditer(found[0]))) else None


def text_terms(grammar: TermGrammar, token: str) -> list[Term]:
    """What a token means as a string or an identifier."""
    if text_token(grammar, token, 0) != token:
        return []
    value = token.removeprefix("'")
    if value[0] == '"':
        value = _ESCAPE.sub(_character, value[1:-1])
    return [literal(sort, value) for sort in grammar.text_sorts[token[0]]]


def _character(escape: re.Match[str]) -> str:
    """What an escape stands for: nothing, if it is a bad one."""
    if escape[1] is None:
        return ESCAPES.get(escape[0][1:], "")
    code = int(escape[1], 16)
    return "" if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF else chr(code)


def spelling(constant: Symbol, *taken: Container[str]) -> str:
    """The name of a text literal, or another spelling where that one is declared."""
    name, value = constant.name, str(constant.value)
    if not any(name in names for names in taken):
        return name
    if name[-1] != '"':
        return "'" + quoted(value)
    return name[: name.index('"') + 1] + "".join(f"\\u{{{ord(c):x}}}" for c in value) + '"'


def bad_text(grammar: TermGrammar, fragment: Fragment, start: int) -> ParseError | None:
    """Why what looks like a literal at `start` is none."""
    text = fragment.text
    quote, found = text[start : start + 1], _TOKEN.match(text, start)
    if quote not in grammar.text_sorts:
        if not found:
            return None
        kind = QUOTES[quote].value
        message, hint = f"no sort here has {kind}s", f"Import {kind.title()}s."
        return ParseError(message, fragment.place(*found.span()), hint)
    if found:
        escape = next((e for e in _ESCAPE.finditer(text, *found.span()) if not _character(e)), None)
        if escape is None:
            return None
        hint = _ADVICE
        if escape[1]:
            hint = "A code point is at most 10ffff, and no surrogate from d800 to dfff."
        return ParseError(f"bad escape `{escape[0][:20]}`", fragment.place(*escape.span()), hint)
    if text.startswith(('"', "'\""), start):
        reject_open_string(fragment.slice(start), ())
    hint = """An identifier is `'name`, or `'"any text"`."""
    return ParseError("expected a name after `'`", fragment.place(start, start + 1), hint)
