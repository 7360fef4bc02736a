"""Where equations start. `[x]` may be a tag, a name or a list, so the signature decides."""

import re

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules.marks import SIGNS, Marks, in_any_spelling
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import unmasked

_TAG = re.compile(r"\[([^\n\[\]=]*)\]")
OTHERWISE = re.compile(r"(?<![\w'′-])otherwise\s*\Z")
_IDENTIFIER = re.compile(r"(?<![\w'′])'\w+\Z")
_WILDCARD_OR_TUPLE = re.compile(r"(?:(?<![\w'′])_|<[^<>=]*,[^<=]*[^\s=-]>)\Z")


class TagFinder:
    def __init__(self, reader: Reader, marks: Marks) -> None:
        self._reader, self._marks = reader, marks

    def tags(self, section: Fragment, *, terms_alone: bool) -> list[re.Match[str]]:
        """With `terms_alone`, an equation needs no `=`."""
        tags: list[re.Match[str]] = []
        for found in _TAG.finditer(section.text):
            if not tags or self._is_tag(section, tags[-1].end(), found, terms_alone):
                tags.append(found)
        untagged = section.slice(0, tags[0].start() if tags else None).strip()
        if untagged.text:
            hint = "Write `[1] left = right`."
            raise ParseError("an equation starts with its tag", untagged.place(), hint)
        return tags

    def _is_tag(self, section: Fragment, start: int, found: re.Match[str], alone: bool) -> bool:
        """Whether `[x]` starts an equation, rather than being a name or a list in this one."""
        before = section.text[start : found.start()]
        starts_line = not before.rpartition("\n")[2].strip()
        has_sign = "=" in before
        is_complete = (has_sign or alone) and self._could_end(before.rstrip())
        if is_complete and starts_line and has_sign:
            return True
        if not self._reader.lexer.covers(unmasked(section.slice(*found.span())).text):
            # In the middle of a line and of an equation, it is a misspelt name.
            return starts_line or is_complete
        if not is_complete:
            return False
        # Now it is a tag only if it cannot continue the term before it.
        continuing = self._reader.grammar.continuing
        could_continue = None in continuing or "[" in continuing or not before[-1].isspace()
        if could_continue and not starts_line:
            return False
        if OTHERWISE.search(before) and "otherwise" not in self._reader.lexer.tokens:
            return True
        marks = [m for m in self._marks.pattern.finditer(before) if m[0] in (*SIGNS, ",", "when")]
        return any(
            self._can_read(section.slice(start + side, found.start()))
            and not self._can_read(section.slice(start + side, found.end()))
            for side in [*(mark.end() for mark in reversed(marks)), 0]
        )

    def _can_read(self, text: Fragment) -> bool:
        return self._reader.can_read(unmasked(text))

    def _could_end(self, text: str) -> bool:
        """Whether an equation could end here. A misspelt last name is reported later."""
        if not text or text.count("(") > text.count(")"):
            return False
        if text.endswith(self._plain_endings):
            return True
        endings, others = self._last_tokens
        if text.endswith(endings) or not text.endswith(others) or _WILDCARD_OR_TUPLE.search(text):
            return True
        is_keyword = OTHERWISE.search(text) and "otherwise" not in others
        return bool(
            is_keyword or ("'" in self._reader.grammar.text_sorts and _IDENTIFIER.search(text))
        )

    @cached_property
    def _plain_endings(self) -> tuple[str, ...]:
        return (*self._reader.grammar.endings, *self._reader.lexer.variables)

    @cached_property
    def _last_tokens(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """How a term can end, and the other tokens."""
        lexer = self._reader.lexer
        endings = self._reader.grammar.endings | lexer.variables.keys()
        others = {*lexer.tokens, *SIGNS, "when"} - endings
        return in_any_spelling(endings), in_any_spelling(others)
