"""Schemes: text that stands for one instance per value of its indices.

`for i in 0..9, j in 1..i` gives the ranges, `{i+1}` is replaced by its value, and `S^{j}(t)` and
`(x + _)^{j}(t)` apply a function or a context `j` times. Instances are then read like any text.
"""

import operator
import re
from collections.abc import Callable, Container, Iterator

from asfpy.syntax.modules.formulas import FormulaReader
from asfpy.syntax.sources.diagnostics import ParseError, SourceError
from asfpy.syntax.sources.fragment import Fragment

Indices = dict[str, int]

MAX_INSTANCES = 100_000
MAX_CHARACTERS = 20_000_000

_INDEX = r"[^\W\d]\w*"
FOR = re.compile(rf"(?<!\S)for\s+(?={_INDEX}\s+in\s[^\n,]*?\.\.)")
_RANGE = re.compile(rf"\s*({_INDEX})\s+in\s([^,]*?)\.\.([^,]*)(?:,|\Z)")
_BRACES = re.compile(r"(\^?)\{([^{}]*)\}")
_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
}


def instances(scheme: Fragment, tokens: Container[str] = ()) -> list[tuple[Indices, Fragment]]:
    """The instances of a text, which is its own only instance if it is no scheme.

    The signature's own `tokens` come first: with `{`, only braces that hold an index are replaced,
    and with `for` and `..` there are no ranges.
    """
    own_braces = "{" in tokens
    clause = None if "for" in tokens and ".." in tokens else FOR.search(scheme.text)
    if not clause:
        return [({}, _expand(scheme, {}, own_braces=own_braces) if "^{" in scheme.text else scheme)]
    body, ranges = scheme.slice(0, clause.start()), scheme.slice(clause.end()).strip()
    found, characters = [], 0
    for indices in _assignments(ranges):
        found.append((indices, _expand(body, indices, own_braces=own_braces)))
        characters += len(found[-1][1].text)
        if characters > MAX_CHARACTERS:
            raise _too_large(scheme)
    if not found:
        raise ParseError("this scheme has no instances: its ranges are empty", ranges.place())
    return found


def instance_tag(tag: str, indices: Indices) -> str:
    """`d10.i.j` or `d10` becomes `d10.3.7`."""
    parts = [part.strip("{}") if part.strip("{}") in indices else part for part in tag.split(".")]
    parts += [name for name in indices if name not in parts]
    return ".".join(str(indices.get(part, part)) for part in parts)


def _assignments(ranges: Fragment) -> list[Indices]:
    assignments: list[Indices] = [{}]
    position = 0
    while position < len(ranges.text):
        found = _RANGE.match(ranges.text, position)
        if not found:
            raise ParseError("expected a range such as `i in 0..9`", ranges.place(position))
        extended: list[Indices] = []
        for outer in assignments:
            if found[1] in outer:
                raise ParseError(f"`{found[1]}` has two ranges", ranges.place(*found.span(1)))
            low, high = (_value(ranges.slice(*found.span(i)), outer) for i in (2, 3))
            if len(extended) + high - low >= MAX_INSTANCES:
                message = f"this scheme is past the limit of {MAX_INSTANCES:,} instances"
                raise SourceError(message, ranges.place(), "Use smaller ranges.")
            extended += [{**outer, found[1]: value} for value in range(low, high + 1)]
        assignments, position = extended, found.end()
    return assignments


def _value(formula: Fragment, indices: Indices) -> int:
    reader = FormulaReader(formula, indices, "+-*/%", lambda o, a, b: _OPERATIONS[o](a, b))
    try:
        value = reader.read()
    except ZeroDivisionError:
        raise ParseError("division by zero in an index", formula.strip().place()) from None
    if value.bit_length() > 1000:
        raise _too_large(formula)
    return value


def _expand(body: Fragment, indices: Indices, *, own_braces: bool) -> Fragment:
    def wanted(braces: re.Match[str]) -> bool:
        return not own_braces or any(name in indices for name in re.findall(_INDEX, braces[2]))

    parts: list[Fragment] = []
    position = 0
    for braces in filter(wanted, _BRACES.finditer(body.text)):
        if not _is_iteration(braces):
            value = str(_value(body.slice(*braces.span(2)), indices))
            start = braces.end(1)
            parts += body.slice(position, start), body.slice(start, braces.end()).replaced(value)
            position = braces.end()
    body = body.joined([*parts, body.slice(position)])
    # From the right, so that an argument is expanded before it is copied.
    while iterations := [b for b in _BRACES.finditer(body.text) if _is_iteration(b) and wanted(b)]:
        body = _iterate(body, iterations[-1], indices)
    return body


def _is_iteration(braces: re.Match[str]) -> bool:
    """`S^{i}(t)` is one. `x ^ {i}` has a space, and `x^{i}` no argument."""
    text, start = braces.string, braces.start()
    return bool(
        braces[1] and text[start - 1 : start].strip() and text.startswith("(", braces.end())
    )


def _iterate(body: Fragment, braces: re.Match[str], indices: Indices) -> Fragment:
    count = _value(body.slice(*braces.span(2)), indices)
    if count < 0:
        raise ParseError(f"cannot apply a function {count} times", body.place(*braces.span()))
    end = _partner(body, iter(range(braces.end(), len(body.text))), braces.end()) + 1
    last = braces.start() - 1
    if body.text[last] == ")":
        start = _partner(body, iter(range(last, -1, -1)), last)
        context = body.slice(start, last + 1)
        if context.text.count("_") != 1:
            raise ParseError("a context needs exactly one `_`", context.place())
        hole = context.text.index("_")
        before, after = context.slice(0, hole), context.slice(hole + 1)
    else:
        name = re.search(r"(?:[\w'′]+|\S)\Z", body.text[: last + 1])
        start = name.start() if name else last
        function = body.slice(start, last + 1)
        before, after = function.replaced(f"({function.text}("), function.replaced("))")
    if count * len(before.text + after.text) + len(body.text) > MAX_CHARACTERS:
        raise _too_large(body.slice(start, end))
    nested = [*[before] * count, body.slice(braces.end(), end), *[after] * count]
    return body.joined([body.slice(0, start), *nested, body.slice(end)])


def _partner(body: Fragment, direction: Iterator[int], start: int) -> int:
    depth = 0
    for position in direction:
        depth += (body.text[position] == "(") - (body.text[position] == ")")
        if depth == 0:
            return position
    raise ParseError("this bracket has no partner", body.place(start, start + 1))


def _too_large(scheme: Fragment) -> SourceError:
    message = f"this scheme expands past the limit of {MAX_CHARACTERS:,} characters"
    return SourceError(message, scheme.strip().place(), "Use smaller ranges or counts.")
