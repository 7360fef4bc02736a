"""Reading on after a syntax error, to find those that do not follow from it.

A broken declaration is skipped to the end of its line, a broken section to the next keyword, and
any other error costs the module. Each tree says in `lost` what the skipped text may have declared.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from asfpy.syntax.modules import tree
from asfpy.syntax.modules.combinators import Failure, MismatchError, Parser, Word, skip
from asfpy.syntax.modules.grammar import ARROW, KEYWORD, KEYWORDS, one_module
from asfpy.syntax.modules.reader import Builder, is_asf_sdf, parse_error
from asfpy.syntax.sources.causes import MOST_ERRORS, by_cause
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.syntax.sources.quoting import masked
from asfpy.syntax.sources.source import Source

#: Among lost names: any name that an import might have brought.
IMPORTS = " "
#: Among lost names: something that bears on every term, as an injection does.
SYNTAX = ""
EVERYTHING = frozenset([IMPORTS, SYNTAX])

_STOP = re.compile(rf"(?<!\S)(?:{KEYWORD}|(?:axioms|measures)\s)|\Z")
_LINE_END = re.compile(rf"(?<=[^\s,#×:>→]) *\n(?!\s*(?:[#×:{{]|{ARROW}|for\s))|\Z")
_TYPED = re.compile(rf"(?!.* = ).*?(?::|{ARROW})", re.DOTALL)
_MODULE = re.compile(r"^ *(?=module\s)|(?<!\S)(?=module\s+\S+\s+begin\s)|\Z", re.MULTILINE)


def tokens_of(names: str) -> set[str]:
    """What shows in a term that uses one of these names."""
    tokens = set(re.findall(r"[^\s_,()]+", names))
    # Injections, truth values and the instances of a scheme are used without being named.
    is_unseen = not tokens or "{" in names or tokens & {"true", "false"}
    return {*tokens, SYNTAX} if is_unseen else tokens


def stand_in(name: tree.Name, source: Source) -> tree.ModuleTree:
    """For a module that cannot be had."""
    return tree.ModuleTree(name, source, lost=frozenset([IMPORTS]))


def recover(source: Source, first: AsfError) -> tuple[list[tree.ModuleTree], list[AsfError]]:
    """What can be read of a source whose reading failed with `first`, and all the errors."""
    reader = _Recovery(source)
    if is_asf_sdf(reader.text):
        raise first
    try:
        modules = list(reader.modules())
    except RecursionError:
        raise first from None
    names = {module.name.text for module in modules}
    modules += (stand_in(tree.Name(x, source.place(0)), source) for x in reader.titles - names)
    others = (parse_error(mismatch, source, reader.text) for mismatch in reader.mismatches[1:])
    return modules, [first, *by_cause([first, *others, *reader.errors])]


class _Recovery(Builder):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.text = masked(source.text)
        self.mismatches: list[MismatchError] = []
        self.errors: list[AsfError] = []
        #: What the modules that cannot be read may be called.
        self.titles: set[str] = set()
        self._lost: set[str] = set()
        #: Whether a keyword may have been skipped, so that the module's shape is in doubt.
        self._is_astray = False

    def modules(self) -> Iterator[tree.ModuleTree]:
        text, grammar = self.text, one_module(self._guarded)
        start = skip(text, 0)
        while start < len(text) and len(self.mismatches) < MOST_ERRORS:
            self._lost, self._is_astray = set(), False
            out: list[Any] = []
            end = _attempt(grammar, text, start, out)
            if isinstance(end, int) and not (
                _is_closed(out[0]) or _next(_MODULE, text, end) == end
            ):
                end = MismatchError(end, "`module`")  # An `end` too many.
            if isinstance(end, int):
                yield self._module(out[0])
            else:
                self.mismatches += [end] * (not self._is_astray)
                end = skip(text, _next(_MODULE, text, start + 1))
                self.titles.update({*text[start:end].split(maxsplit=2)[:2]} - {*KEYWORDS})
            start = end

    def _module(self, group: Any) -> tree.ModuleTree:
        try:
            module = self.module(group)
        except AsfError as error:
            self.errors.append(error)
            return stand_in(self._name(group[1]), self._source)
        module.lost = frozenset(self._lost)
        return module

    def _check_closing(self, name: Word, closing: Any) -> None:
        try:
            super()._check_closing(name, closing)
        except AsfError as error:
            self.errors += [error] * (not self._is_astray)

    def _guarded(self, item: Parser, expected: str) -> Parser:
        def read(text: str, start: int, out: list[Any]) -> int | Failure:
            items: list[Any] = []
            try:
                end = item.read(text, start, items)
                if isinstance(end, int) or _STOP.match(text, start):
                    out += items
                    return end
                error, is_stray = MismatchError(start, expected or "a declaration or `end`"), True
            except MismatchError as mismatch:
                error, is_stray = mismatch, False
            skipping = self._skip_section if expected else self._skip_declaration
            if len(self.mismatches) < MOST_ERRORS and (stop := skipping(start, error)):
                return skip(text, stop)
            if is_stray:
                return start, error.expected
            raise error

        return Parser(read)

    def _skip_declaration(self, start: int, error: MismatchError) -> int | None:
        text, keyword = self.text, self._keyword_in_line(start)
        line = keyword.end() if keyword else text.rfind("\n", 0, start) + 1
        end = min(_next(_LINE_END, text, start), _next(_STOP, text, start + 1))
        if not _TYPED.match(text, line, end):
            return None
        self.mismatches.append(error)
        names = text[line:end].rpartition(":")[0] or re.split(ARROW, text[line:end])[0]
        self._lost |= tokens_of(names)
        if text[line:start].strip():  # The start of the line was read, perhaps as something else.
            self._lost.update(re.findall(r"\w+", text[line:start]))
        if error.position == end and self._keyword_in_line(end) and "\n" not in text[start:end]:
            self._lost |= EVERYTHING  # The keyword may have been meant as a name.
            self._is_astray = True
        return end

    def _skip_section(self, start: int, error: MismatchError) -> int | None:
        """The section is broken, or what is left of it is no section."""
        text, keyword = self.text, self._keyword_in_line(start)
        kind, end = keyword[0] if keyword else "", _next(_STOP, text, start + 1)
        is_stray = not keyword or keyword.start() < start
        if kind in ("exports", "parameters") and not is_stray:
            return None
        if not (self._is_astray and is_stray):
            self.mismatches.append(error)
        skipped = text[start:end].strip()
        if error.position == end:  # The keyword may have been meant as a name.
            self._lost |= EVERYTHING
            self._is_astray = True
        elif kind == "sorts" and not re.search(r"[^,\s] *\n|builtin", skipped):
            self._lost |= set(re.findall(r"[^\s,;.:#(){}\"]+", skipped))
        elif kind == "imports":
            self._lost.add(IMPORTS)
        else:
            self._lost |= EVERYTHING
            self._is_astray |= is_stray
        return end

    def _keyword_in_line(self, position: int) -> re.Match[str] | None:
        """The last that starts at or before the position."""
        words = _STOP.finditer(self.text, self.text.rfind("\n", 0, position) + 1)
        return [None, *takewhile(lambda word: word.start() <= position, words)][-1]


def _attempt(grammar: Parser, text: str, start: int, out: list[Any]) -> int | MismatchError:
    try:
        end = grammar.read(text, start, out)
    except MismatchError as error:
        return error
    return end if isinstance(end, int) else MismatchError(*end)


def _is_closed(group: Any) -> bool:
    _, name, _, closing = group
    return bool(closing[-1].text == name.text)


def _next(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.search(text, start)
    return found.start() if found else len(text)
