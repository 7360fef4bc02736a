"""What people bring from ASF+SDF and Maude, and how it is spelt here.

Nothing is looked for in text that loads, since most of these words can be names.
"""

import re
from collections.abc import Callable, Container, Iterator

import attrs

from asfpy.syntax.sources.diagnostics import AsfError, ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import masked
from asfpy.terms.place import Place

_DEFAULT = "Write `otherwise` at the end: `[2] f(x) = a otherwise`."
_STOP = "Leave it out: nothing ends with a full stop."
_LISTS = (
    "Use a list sort: `imports Lists {Items bound by [ITEM -> ...] to ...}`, or declare\n"
    "your own, as with `nil : -> LIST` and `_;_ : \\g<item> # LIST -> LIST`."
)
# A pattern, where it comes from, and the hint. `it` is marked; the error may be anywhere in it.
_STATEMENTS = (
    (r"(?P<it>\[ *owise *\])(?! *[^\s.\[])", "Maude", _DEFAULT),
    (
        r"(?P<it>ceq|crl) +[^\s(:,].*",
        "Maude",
        "Under `equations`, write `[1] left = right when a = b`.",
    ),
    (r"(?P<it>eq|rl) +[^\s(:,=].*=.*", "Maude", "Under `equations`, write `[1] left = right`."),
    (
        r"(?P<it>subsorts?) +(?P<a>[^\s<]+)[^<]*< *(?P<b>[^\s.]+).*",
        "Maude",
        r"Under `functions`, declare an injection: `_ : \g<a> -> \g<b>`.",
    ),
    (
        r"(?P<it>ops?) +[^\s:,][^:]* : .*->.*",
        "Maude",
        "Under `functions`, write `f, g : A # B -> C`.",
    ),
    (r"(?P<it>vars?) +[^\s:,=][^:=]*:[^=]*", "Maude", "Under `variables`, write `x, y : -> A`."),
    (
        r"(?P<it>[fo]?mod|f?th|obj) +(?P<a>[^\s{]+)\S* +is\b.*",
        "Maude",
        r"Write `module \g<a> begin ... end \g<a>`.",
    ),
    (r"(?P<it>endfm|endm)\b", "Maude", "Write `end` and the name of the module."),
    (
        r"(?P<it>protecting|extending|including|(?:pr|ex|inc)(?= +\S+ +\.)) +(?P<a>[^\s.:,]+).*",
        "Maude",
        r"Write `imports \g<a>`.",
    ),
    (r"(?P<it>%%).*", "ASF+SDF", "A comment starts with `--`."),
    (r"(?P<it>\*\*\*).*", "Maude", "A comment starts with `--`."),
)
_DECLARATIONS = (
    *_STATEMENTS,
    (
        r"(?P<it>\[[^\[\]]*\b(?:assoc|comm|id:)[^\[\]]*\]).*",
        "Maude",
        "Write the laws in braces, with commas: `{assoc, comm, unit none}`.",
    ),
    (r"(?P<it>\[[^\[\]]*\bctor\b[^\[\]]*\]).*", "Maude", "Write `{constructor}`."),
    (r"(?P<it>\[ *memo *\]).*", "Maude", "Attributes stand in braces: `{memo}`."),
    (r'(?P<it>\{ *(?P<item>[\w-]+) +"[^"]*" *\}[*+])', "ASF+SDF", _LISTS),
    (r"(?P<it>(?P<item>[^\W\d_][\w-]*)[*+])(?![\w(])", "ASF+SDF", _LISTS),
    (r"(?P<it>hiddens)\b", "ASF+SDF", "What is declared outside `exports` is hidden."),
    (
        r"(?P<it>(?:context-free|lexical) +syntax)",
        "ASF+SDF",
        "Under `functions`, write `_+_ : A # A -> A`.",
    ),
    (r"(?P<it>sort) +[^\s:,]+ +\.", "Maude", "Write `sorts A, B`."),
    (r"(?P<it>(?<= )\.)(?= *$)", "Maude", _STOP),
)
# A piece of an equation, what stands for it here, where it comes from, and the hint.
_IN_EQUATIONS = {
    ":=": ("=", "Maude and ASF+SDF", "Write `=`: the side with new variables is matched."),
    "==": ("=", "ASF+SDF and Maude", "Write `=`: a condition compares normal forms."),
    "=/=": ("!=", "Maude", "Write `!=`."),
    "/\\": (",", "Maude", "Put a comma between two conditions."),
    "if": ("when", "Maude", "Conditions follow `when`: `[1] left = right when a = b`."),
    "===>": ("====", "ASF+SDF", "Write a bar of at least four `=`."),
    "owise": ("otherwise", "Maude", _DEFAULT),
    ".": ("", "Maude", _STOP),
}
_DEFAULT_TAG = re.compile(r"\[ *(?:owise|otherwise) *\]")
_PIECES = re.compile(
    r"(?<![=<>!])(?:===>|:=|=/=|==)(?![=>])|/\\|(?<!\S)(?:if|owise)(?!\S)|(?<= )\.(?=\s*\Z)"
)


def _error(written: str, origin: str, place: Place, hint: str) -> ParseError:
    return ParseError(f"`{written}` is from {origin}, and is not read here", place, hint)


def explained(error: AsfError, tokens: Container[str] | None = None) -> AsfError:
    """The error, or a better one if it is in a foreign phrase. Among terms, give `tokens`."""
    place = error.place
    if place is None or len(place.text) > 10_000:
        return error
    line, start = masked(place.text), place.column - 1
    for pattern, origin, hint in _DECLARATIONS if tokens is None else _STATEMENTS:
        for found in re.finditer(rf"(?<![\w'-]){pattern}", line):
            first, last = found.span("it")
            is_own = tokens and found["it"] in tokens and found["it"] != "eq"
            if not is_own and found.start() < start + place.length and start <= found.end() + 1:
                span = attrs.evolve(place, column=first + 1, length=last - first)
                return _error(place.text[first:last], origin, span, found.expand(hint))
    return error


def explained_equation(
    error: ParseError,
    body: Fragment,
    tag: Place,
    tokens: Container[str],
    reads: Callable[[Fragment], bool],
) -> AsfError:
    """A foreign piece is to blame if the equation reads without it, or if it can mean nothing."""
    if (better := explained(error, tokens)) is not error:
        return better
    is_empty = "=" not in body.text or body.text.lstrip().startswith(("[", "."))
    if is_empty and (word := _DEFAULT_TAG.match(tag.text, tag.column - 1)):
        return _error(word[0], "Maude", attrs.evolve(tag, length=len(word[0])), _DEFAULT)
    pieces = list(_PIECES.finditer(body.text))[:8]
    culprit = next((some[0] for some in _choices(pieces) if reads(_mended(body, some))), None)
    when, bar = (re.search(mark, body.text) for mark in (r"\bwhen\b", "===="))
    for piece in pieces:
        in_condition = (when and when.end() <= piece.start()) or (
            bar and piece.end() <= bar.start()
        )
        if "=" in piece[0] and piece[0] not in tokens and in_condition:
            culprit = culprit or piece
    if culprit is None:
        return error
    _, origin, hint = _IN_EQUATIONS[culprit[0]]
    return _error(culprit[0], origin, body.place(*culprit.span()), hint)


def _choices(pieces: list[re.Match[str]]) -> Iterator[list[re.Match[str]]]:
    yield from ([piece] for piece in pieces)
    yield from (pieces[first:] for first in range(len(pieces) - 1))


def _mended(body: Fragment, pieces: list[re.Match[str]]) -> Fragment:
    for piece in reversed(pieces):
        ours = body.slice(*piece.span()).replaced(_IN_EQUATIONS[piece[0]][0])
        body = body.joined([body.slice(0, piece.start()), ours, body.slice(piece.end())])
    return body
