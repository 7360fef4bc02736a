"""Why a text has no reading, told from where the parser stopped."""

import re
from collections.abc import Iterable

from asfpy.syntax.mixfix.chart import Chart
from asfpy.syntax.mixfix.forms import BRACKETS, Kind
from asfpy.syntax.mixfix.lexer import LONE_UNDERSCORE, Lexer
from asfpy.syntax.mixfix.numbers import FLOAT
from asfpy.syntax.mixfix.texts import bad_text
from asfpy.syntax.sources.diagnostics import ParseError, suggestion
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.signature import Literals, Symbol

_NAME = re.compile(r"\[[^\s\[\]]+\]|[\w'′]+(?:-[\w'′]+)*")
_PLAIN_NAME = re.compile(r"[\w'′]+")
_NUMBER = re.compile(rf"(?<![\w.])(?:{FLOAT.pattern}|[0-9]+)(?!\w)")
_SORT_AFTER = re.compile(r"::\s*([^\s(),]*)")
_LONGEST_NAME = 60


def either(names: Iterable[object]) -> str:
    return " or ".join(dict.fromkeys(map(str, names)))


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f"`{text if len(text) <= 60 else text[:57] + '...'}`"


def explain_failure(chart: Chart, lexer: Lexer, fragment: Fragment) -> ParseError:
    for unknown in (_bad_token, _unknown_sort, _unknown_number, _unknown_name):
        if error := unknown(chart, lexer, fragment):
            return error
    if chart.misfits:
        return _misfit(chart, fragment)
    return _unexpected(chart, fragment)


def _bad_token(chart: Chart, lexer: Lexer, fragment: Fragment) -> ParseError | None:
    text, position = fragment.text, chart.position
    if chart.edges:
        return None
    is_word = text[position - 1 : position].isalnum()
    if LONE_UNDERSCORE.match(text, position) and not is_word:
        hint = (
            "It stands for any value on the left side of an equation, or where a condition binds."
        )
        return ParseError(
            "`_` is allowed only in a pattern", fragment.place(position, position + 1), hint
        )
    if is_word and text[position : position + 1] == "'":
        return None  # A prime, in an unknown name.
    return bad_text(lexer.grammar, fragment, position)


def _unknown_sort(chart: Chart, lexer: Lexer, fragment: Fragment) -> ParseError | None:
    if "::" in lexer.tokens:
        return None
    for start in (chart.position, max(0, chart.position - 1)):
        stated = _SORT_AFTER.match(fragment.text, start)
        sorts = [sort.name for sort in lexer.grammar.sorts]
        if stated and stated[1] not in sorts:
            hint = suggestion(stated[1], sorts, "After `::` comes the name of a sort.")
            return ParseError(
                f"unknown sort {quoted(stated[1])}", fragment.place(*stated.span()), hint
            )
    return None


def _unknown_number(chart: Chart, lexer: Lexer, fragment: Fragment) -> ParseError | None:
    position, number_sorts = chart.position, lexer.grammar.number_sorts
    numbers = _NUMBER.finditer(fragment.text)
    number = next((n for n in numbers if n.end() > position), None)
    if not number or number.start() > position or number[0] in lexer.tokens:
        return None
    if lexer.atoms(number[0]) or (lexer.covers(number[0]) and number.start() == position):
        return None
    hint = "Numbers come with Integers, Rationals or Floats, or with a `numerals` declaration."
    if any(sort.literals is Literals.FLOAT for sort in number_sorts):
        hint = "A float is finite, and has a point or an exponent: `2.0`."
    elif number_sorts:
        hint = "Write a fraction as `3/2`, or import Floats."
    message = f"no sort here has the number {quoted(number[0])}"
    return ParseError(message, fragment.place(*number.span()), hint)


def _unknown_name(chart: Chart, lexer: Lexer, fragment: Fragment) -> ParseError | None:
    text, position = fragment.text, chart.position
    names = sorted(token for token in lexer.tokens if "_" not in token[0] + token[-1])
    if chart.edges and lexer.grammar.may_open_text(text[position:][:1]):
        return None
    advice = "Declare it under `functions` or `variables`, or import a module that exports it."
    unknown = None
    for pattern in (_NAME, _PLAIN_NAME):
        words = pattern.finditer(text, max(0, position - _LONGEST_NAME), position + _LONGEST_NAME)
        word = next((w for w in words if w.start() <= position < w.end()), None)
        if word is None or word[0] in lexer.tokens:
            continue
        splits_badly = pattern is _PLAIN_NAME and word.start() < position and not chart.misfits
        if splits_badly or not lexer.covers(word[0]):
            hint = suggestion(word[0], names)
            place = fragment.place(*word.span())
            unknown = ParseError(f"unknown name {quoted(word[0])}", place, hint or advice)
            if hint:
                break
    if chart.edges or position == len(text):
        return unknown
    character = text[position]
    if character == "<":
        advice = "A tuple needs its sort in some declaration, such as `variables t : -> N # N`."
    shown = quoted(character) if character.isprintable() else f"U+{ord(character):04X}"
    place = fragment.place(position, position + 1)
    return unknown or ParseError(f"unknown symbol {shown}", place, advice)


def _misfit(chart: Chart, fragment: Fragment) -> ParseError:
    misfit = min(chart.misfits, key=lambda m: m.start)
    form, start = misfit.form, misfit.start
    alike = [m for m in chart.misfits if (m.form.parts, m.start) == (form.parts, start)]
    operand = quoted(fragment.text[start : chart.position])
    message = f"{operand} has sort {either(misfit.found)}, but "
    if form.kind is Kind.ANNOTATION:
        message += f"is said to have sort {form.sort}"
    else:
        symbol, sorts = form.symbols[0], either(sort for m in alike for sort in m.expected)
        which = f"argument {misfit.index + 1}" if symbol.arity > 1 else "the argument"
        message += f"{which} of `{symbol}` needs sort {sorts}"
    hint = _declared(dict.fromkeys(symbol for m in alike for symbol in m.form.symbols))
    if form.left_open and form.right_open:
        hint += "\nPriorities come before sorts, so another grouping needs brackets."
    return ParseError(message, fragment.place(start, chart.position), hint)


def _declared(symbols: Iterable[Symbol]) -> str:
    lines = [f"  {symbol.declaration}" for symbol in symbols][:8]
    return "\n".join(["Declared:", *lines]) if lines else ""


def _unexpected(chart: Chart, fragment: Fragment) -> ParseError:
    wanted = [f"`{form.parts[dot]}`" for form, dot, _, _ in chart.unfinished]
    if chart.position in chart.waiting:
        wanted.append("a term")
    expected = either(wanted) or "an operator or the end of the term"
    forms = [form for form, *_ in chart.unfinished if form is not BRACKETS]
    hint = _declared(forms[0].symbols) if forms else ""
    if not chart.edges:
        place = fragment.place(chart.position)
        return ParseError(f"expected {expected}, but the term ends here", place, hint)
    token, end = chart.edges[0]
    place = fragment.place(chart.position, end)
    return ParseError(f"expected {expected}, found {quoted(token)}", place, hint)
