"""Reading `equations`, `tests` and `axioms`, whose structure depends on the signature."""

import contextlib
import enum
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.conditions import ConditionReader, Premise
from asfpy.syntax.modules.foreign import explained, explained_equation
from asfpy.syntax.modules.marks import Marks, sides
from asfpy.syntax.modules.schemes import FOR, instance_tag, instances
from asfpy.syntax.modules.tags import OTHERWISE, TagFinder
from asfpy.syntax.sources.diagnostics import ParseError, SourceWarning
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import unmasked, with_masks
from asfpy.terms.place import Place
from asfpy.terms.rule import Condition
from asfpy.terms.term import Term

_NEXT_SECTION = re.compile(r"(?<![^ ])[a-z]+")
_BAR = re.compile(r"(?<!\S)={4,}(?!\S)")
_OTHERWISE_FIRST = re.compile(r"(?<!\S)otherwise(?=\s+when\s)")
_SHAPE = (
    "An equation is `[tag] left = right`. Conditions follow `when`, "
    "or stand between the tag and a bar of at least four `=`."
)


class Section(enum.Enum):
    EQUATIONS = "equations"
    TESTS = "tests"
    AXIOMS = "axioms"


class Equation(NamedTuple):
    """`right` is None where the source has `?`."""

    tag: str
    left: Term
    right: Term | None
    premises: tuple[Premise, ...]
    place: Place
    #: The text of the two sides. A term alone is both.
    sides: tuple[Fragment, Fragment]
    default: bool = False

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(premise.condition for premise in self.premises)


class EquationReader:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._tokens = reader.lexer.tokens
        self._has_text = bool(reader.grammar.text_sorts)
        self._marks = Marks(self._tokens)
        self._tags = TagFinder(reader, self._marks)
        self._conditions = ConditionReader(reader, self._marks)

    @property
    def doubts(self) -> list[SourceWarning]:
        """About the terms that were read."""
        return [SourceWarning(message, place, hint) for place, message, hint in self._reader.doubts]

    def read(self, written: Fragment, kind: Section) -> Iterator[Equation]:
        """`written` still has its comments, since one may be part of a string."""
        self._reject_cut(written)
        section = self._code(written)
        try:
            tags = self._tags.tags(section, terms_alone=kind is not Section.EQUATIONS)
        except ParseError as error:
            raise explained(error, self._tokens) from None
        for tag, end in pairwise([*tags, None]):
            assert tag is not None
            scheme = section.slice(tag.end(), end.start() if end else None)
            place = section.place(tag.start(), tag.end() + len(scheme.text))
            label = unmasked(section.slice(*tag.span(1))).text.strip()
            for indices, body in instances(self._ranges_last(scheme), self._tokens):
                name = instance_tag(label, indices)
                try:
                    yield self._equation(name, body, place, kind)
                except ParseError as error:
                    reads = partial(self._reads, place=place, kind=kind)
                    best = explained_equation(error, body, place, self._tokens, reads)
                    where = f"in [{name}]: " if indices else ""
                    raise ParseError(where + best.message, best.place, best.hint) from None

    def starts(self, written: Fragment, kind: Section) -> list[int]:
        """Where each equation starts."""
        tags = self._tags.tags(self._code(written), terms_alone=kind is not Section.EQUATIONS)
        return [tag.start() for tag in tags]

    def read_test(self, written: Fragment) -> Equation:
        """One with no tag."""
        return self._equation("", self._code(written), written.strip().place(), Section.TESTS)

    def _code(self, written: Fragment) -> Fragment:
        return with_masks(written, self._tokens) if self._has_text else written.without_comments()

    def _reads(self, body: Fragment, place: Place, kind: Section) -> bool:
        with contextlib.suppress(ParseError):
            self._equation("", body, place, kind)
            return True
        return False

    def _reject_cut(self, section: Fragment) -> None:
        """A keyword ends a section, so in the middle of a line it must not be a name as well."""
        text, end = section.source.text, section.origins[-1]
        word = _NEXT_SECTION.match(text, end)
        mid_line = text[text.rfind("\n", 0, end) + 1 : end].strip()
        if word and mid_line and word[0] in self._tokens and word[0] != "end":
            message = f"`{word[0]}` may start a section here, or be the function of that name"
            hint = "Start a section on a new line, or put the function in brackets."
            raise ParseError(message, section.source.place(*word.span()), hint)

    def _ranges_last(self, scheme: Fragment) -> Fragment:
        """`otherwise` may stand on either side of the ranges of a scheme."""
        word = OTHERWISE.search(scheme.text)
        ranges = word and "for" not in self._tokens and FOR.search(scheme.text)
        if not (word and ranges) or re.search(r"otherwise\s+in\s", scheme.text):
            return scheme
        body, clause = scheme.slice(0, ranges.start()), scheme.slice(ranges.start(), word.start())
        return scheme.joined([body, scheme.slice(word.start()), body.replaced(" "), clause])

    @cached_property
    def _may_spell_otherwise(self) -> bool:
        ends = tuple(token for token in self._tokens if token[-9:] in "otherwise")
        return any(token.endswith("otherwise") for token in ends) or set("otherwise") <= set(
            "".join(ends)
        )

    def _equation(self, tag: str, body: Fragment, place: Place, kind: Section) -> Equation:
        word = OTHERWISE.search(body.text)
        if not word:
            early = not self._may_spell_otherwise and _OTHERWISE_FIRST.search(body.text)
            if early:
                hint = "Write `left = right when a = b otherwise`."
                raise ParseError("`otherwise` comes last", body.place(*early.span()), hint)
            return self._plain(tag, body, place, kind)
        if self._may_spell_otherwise:  # The word is a keyword only where it is no part of a term.
            with contextlib.suppress(ParseError):
                return self._plain(tag, body, place, kind)
        equation = self._plain(tag, body.slice(0, word.start()), place, kind)
        if kind is not Section.EQUATIONS:
            message = f"{kind.value} never rewrite, so `otherwise` means nothing here"
            raise ParseError(message, body.place(word.start()), "State the case with `when`.")
        return equation._replace(default=True)

    def _plain(self, tag: str, body: Fragment, place: Place, kind: Section) -> Equation:
        conditions = []
        if bar := _BAR.search(body.text):
            conditions.append(body.slice(0, bar.start()))
            body = body.slice(bar.end())
        marks = self._marks.outer(body)
        if when := next((mark for mark in marks if mark[0] == "when"), None):
            conditions.append(body.slice(when.end()))
            body = body.slice(0, when.start())
        signs = [mark for mark in marks if mark[0] == "=" and mark.start() < len(body.text)]
        rewrites = kind is Section.EQUATIONS
        left: Term
        right: Term | None
        if not (signs or rewrites) and body.text.strip():
            texts = body.strip(), body.strip()
            left, right = self._conditions.read_truth(texts[0])
        else:
            texts = sides(body, signs, _SHAPE)
            if kind is Section.TESTS and texts[1].text == "?":
                left, right = self._reader.read(unmasked(texts[0])), None
            else:
                left, right = self._reader.read_pair(
                    unmasked(texts[0]), unmasked(texts[1]), (rewrites, False)
                )
        premises = [
            p
            for text in conditions
            for p in self._conditions.read(text, patterns=kind is not Section.AXIOMS)
        ]
        return Equation(tag, left, right, tuple(premises), place, texts)
