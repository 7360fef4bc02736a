"""Reading `equations` and `tests` sections, whose structure depends on the signature."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import attrs

from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.schemes import instance_tag, instances
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.spelling import spellings
from asfpy.terms.place import Place
from asfpy.terms.rule import Condition
from asfpy.terms.term import Term

_TAG = re.compile(r"\[([^\n\[\]=]*)\]")
_NEXT_SECTION = re.compile(r"(?<![^ ])[a-z]+")
_BAR = re.compile(r"(?<!\S)={4,}(?!\S)")
_SHAPE = (
    "An equation is `[tag] left = right`. Conditions follow `when`, "
    "or stand between the tag and a bar of at least four `=`."
)
_SIGNS = ("=", "!=", "≠")
_MARKS = r"!=|[=≠(),]|(?<![\w'′-])when(?![\w'′]|-\w)"


@attrs.frozen
class Equation:
    """`right` is None where the source has `?`."""

    tag: str
    left: Term
    right: Term | None
    conditions: tuple[Condition, ...]
    place: Place
    #: The text of the two sides, and of the two sides of each condition.
    sides: tuple[Fragment, Fragment]
    condition_sides: tuple[tuple[Fragment, Fragment], ...]


class EquationReader:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._tokens = reader.lexer.tokens
        # An operator such as `<=` is matched whole, so that its `=` is not taken for a sign.
        written = _in_any_spelling(token for token in self._tokens if not token.isalnum())
        own = [token for token in written if re.search("[=≠]", token) and token not in _SIGNS]
        own.sort(key=len, reverse=True)
        self._marks = re.compile("|".join([*map(re.escape, own), _MARKS]))

    def read(self, section: Fragment, *, open_results: bool = False) -> Iterator[Equation]:
        self._reject_cut(section)
        for tag, end in pairwise([*self._tags(section), None]):
            assert tag is not None
            scheme = section.slice(tag.end(), end.start() if end else None)
            place = section.place(tag.start(), tag.end() + len(scheme.text))
            for indices, body in instances(scheme, self._tokens):
                name = instance_tag(tag[1].strip(), indices)
                try:
                    yield self._equation(name, body, place, open_results)
                except ParseError as error:
                    if not indices:
                        raise
                    raise ParseError(
                        f"in [{name}]: {error.message}", error.place, error.hint
                    ) from None

    def _tags(self, section: Fragment) -> list[re.Match[str]]:
        tags: list[re.Match[str]] = []
        for found in _TAG.finditer(section.text):
            if not tags or self._is_tag(found, section, tags[-1].end()):
                tags.append(found)
        untagged = section.slice(0, tags[0].start() if tags else None).strip()
        if untagged.text:
            hint = "Write `[1] left = right`."
            raise ParseError("an equation starts with its tag", untagged.place(), hint)
        return tags

    def _is_tag(self, found: re.Match[str], section: Fragment, start: int) -> bool:
        """Whether `[x]` starts an equation, rather than being a name or a list in this one."""
        before = section.text[start : found.start()]
        starts_line = not before.rpartition("\n")[2].strip()
        if not self._reader.lexer.covers(found[0]):
            # In the middle of a line and of an equation, it is a misspelt name.
            return starts_line or self._is_complete(before)
        if starts_line or not self._is_complete(before):
            return starts_line and self._is_complete(before)
        # On the same line, it is a tag only if it cannot continue the term before it.
        side = start + max(before.rfind("="), before.rfind("≠")) + 1
        continuing = self._reader.grammar.continuing
        if None in continuing or "[" in continuing or not before[-1].isspace():
            return False
        can_read = self._reader.can_read
        return can_read(section.slice(side, found.start())) and not can_read(
            section.slice(side, found.end())
        )

    def _is_complete(self, text: str) -> bool:
        """Whether an equation could end here. A misspelt last name is reported later."""
        text = text.rstrip()
        if "=" not in text or text.count("(") > text.count(")"):
            return False
        endings, others = self._last_tokens
        return text.endswith(endings) or not text.endswith(others)

    @cached_property
    def _last_tokens(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """How a term can end, and the other tokens."""
        endings = self._reader.grammar.endings | self._reader.lexer.variables.keys()
        others = {*self._tokens, *_SIGNS, "when"} - endings
        return _in_any_spelling(endings), _in_any_spelling(others)

    def _reject_cut(self, section: Fragment) -> None:
        """A keyword ends a section, so in the middle of a line it must not be a name as well."""
        text, end = section.source.text, section.origins[-1]
        word = _NEXT_SECTION.match(text, end)
        mid_line = text[text.rfind("\n", 0, end) + 1 : end].strip()
        if word and mid_line and word[0] in self._tokens and word[0] != "end":
            message = f"`{word[0]}` may start a section here, or be the function of that name"
            hint = "Start a section on a new line, or put the function in brackets."
            raise ParseError(message, section.source.place(*word.span()), hint)

    def _outer_marks(self, fragment: Fragment) -> list[re.Match[str]]:
        """The signs, commas and `when`s outside brackets."""
        outer, opened = [], []
        for mark in self._marks.finditer(fragment.text):
            if mark[0] == "(":
                opened.append(mark)
            elif mark[0] == ")" and not opened:
                raise ParseError("this bracket closes nothing", fragment.place(*mark.span()))
            elif mark[0] == ")":
                opened.pop()
            elif not opened and mark[0] in (*_SIGNS, ",", "when"):
                outer.append(mark)
        if opened:
            raise ParseError("this bracket is never closed", fragment.place(*opened[-1].span()))
        return outer

    def _equation(self, tag: str, body: Fragment, place: Place, open_results: bool) -> Equation:
        premises = []
        if bar := _BAR.search(body.text):
            premises.append(body.slice(0, bar.start()))
            body = body.slice(bar.end())
        marks = self._outer_marks(body)
        if when := next((mark for mark in marks if mark[0] == "when"), None):
            premises.append(body.slice(when.end()))
            body = body.slice(0, when.start())
        signs = [mark for mark in marks if mark[0] == "=" and mark.start() < len(body.text)]
        sides = _sides(body, signs, _SHAPE)
        left: Term
        right: Term | None
        if open_results and sides[1].text == "?":
            left, right = self._reader.read(sides[0]), None
        else:
            left, right = self._reader.read_pair(*sides)
        written = [condition for text in premises for condition in self._conditions(text)]
        conditions = tuple(Condition(*self._reader.read_pair(*s), plus) for s, plus in written)
        return Equation(tag, left, right, conditions, place, sides, tuple(s for s, _ in written))

    def _conditions(self, text: Fragment) -> Iterator[tuple[tuple[Fragment, Fragment], bool]]:
        marks = self._outer_marks(text)
        start = 0
        for sign, following in pairwise([mark for mark in marks if mark[0] in _SIGNS]):
            commas = [
                m for m in marks if m[0] == "," and sign.end() <= m.start() < following.start()
            ]
            # Of several commas, all but one belong to tuples.
            fitting = [
                comma
                for comma in commas
                if len(commas) > 1
                and self._reader.can_read(text.slice(sign.end(), comma.start()))
                and self._reader.can_read(text.slice(comma.end(), following.start()))
            ]
            if len(fitting) > 1:
                place, hint = text.place(*fitting[0].span()), "Put brackets around the terms."
                raise ParseError("this comma may or may not end a condition", place, hint)
            for comma in (fitting or commas)[:1]:
                yield self._condition(text.slice(start, comma.start()))
                start = comma.end()
        yield self._condition(text.slice(start))

    def _condition(self, text: Fragment) -> tuple[tuple[Fragment, Fragment], bool]:
        signs = [mark for mark in self._outer_marks(text) if mark[0] in _SIGNS]
        if not self._tokens.isdisjoint(_SIGNS[1:]):  # Beside `=`, the module's own `!=` is meant.
            signs = [sign for sign in signs if sign[0] == "="] or signs
        sides = _sides(text, signs, "Conditions are `a = b` or `a != b`, with commas between them.")
        return sides, signs[0][0] == "="


def _in_any_spelling(tokens: Iterable[str]) -> tuple[str, ...]:
    return tuple(spelling for token in tokens for spelling in (token, *spellings(token)))


def _sides(text: Fragment, signs: list[re.Match[str]], hint: str) -> tuple[Fragment, Fragment]:
    if not signs:
        raise ParseError("expected `=` and a second term", text.strip().place(), hint)
    if len(signs) > 1:
        raise ParseError(f"a second `{signs[1][0]}`", text.place(*signs[1].span()), hint)
    return text.slice(0, signs[0].start()).strip(), text.slice(signs[0].end()).strip()
