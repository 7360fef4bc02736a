"""Completion and highlighting, from the signature of the current module."""

import functools
import os
import re
from collections.abc import Callable, Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer

from asfpy.cli.repl.commands import COMMAND, COMMANDS, command_named
from asfpy.cli.repl.session import Session
from asfpy.flatten.search_path import SearchPath
from asfpy.syntax.sources.spelling import spellings

STYLES = {
    "prompt": "bold",
    "command": "ansimagenta bold",
    "constructor": "ansigreen",
    "function": "ansiblue",
    "variable": "ansiyellow",
    "string": "ansicyan",
    "comment": "ansibrightblack",
}
_WORD = re.compile(r"[\w'-]*$")
_LONGEST_WORD = 80


class SignatureCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterable[Completion]:
        text, session = document.text_before_cursor, self._session
        found = COMMAND.match(text)
        if found and found.end() == len(text):
            helps = {f":{command.name}": command.help for command in COMMANDS}
            return _starting(text.lstrip(), helps, helps.__getitem__)
        command = command_named(found[1]) if found else None
        argument = text[found.end() :].lstrip() if found else text
        if command and command.choices:
            return _starting(argument, command.choices)
        if command and command.argument == "MODULE":
            paths = PathCompleter(file_filter=_is_loadable)
            names = sorted(set(SearchPath(session.include).names()))
            files = paths.get_completions(Document(argument), complete_event)
            return [*_starting(argument, names), *files]
        if command and command.argument == "[NAME]":
            return _starting(argument, session.modules)
        if session.current is None or session.ends_in_string(text):
            return []
        if command and command.name == "var":
            word = re.split(r"[\s:#×]", argument)[-1]
            return _starting(word, (sort.name for sort in session.scope.system.sorts))
        return self._in_term(argument[-_LONGEST_WORD:])

    def _in_term(self, text: str) -> list[Completion]:
        scope = self._session.scope
        names = sorted({*scope.names, *self._session.values})

        def types(token: str) -> str:
            named = (s for s in scope.system.visible if token in (s.name, *s.name.split("_")))
            return ", ".join(symbol.declaration for symbol in named)

        spelt = [(s, name) for name in names if not name.isascii() for s in spellings(name)]
        if typed := [(s, name) for s, name in spelt if text.endswith(s) and s not in names]:
            longest = max(len(s) for s, _ in typed)
            meant = dict.fromkeys(name for s, name in typed if len(s) == longest)
            return [Completion(name, -longest, display_meta=types(name)) for name in meant]
        # Tokens need no spaces between them, so the one being typed can start anywhere in a word.
        word = _WORD.findall(text)[0]
        tails = (list(_starting(word[i:], names, types)) for i in range(len(word) or 1))
        return next(filter(None, tails), [])


def _starting(
    start: str, words: Iterable[str], meta: Callable[[str], str] = lambda _: ""
) -> Iterator[Completion]:
    for word in words:
        if word.startswith(start):
            yield Completion(word, -len(start), display_meta=functools.partial(meta, word))


def _is_loadable(path: str) -> bool:
    return os.path.isdir(path) or path.lower().endswith((".asf", ".ari", ".trs", ".rec"))


class SignatureLexer(Lexer):
    """Colours the longest known token at each place. The reader alone decides what a text means."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._styles: dict[str, str] = {}
        self._pattern = re.compile("")
        self.refresh()

    def refresh(self) -> None:
        """Take up the session's names, which any entry may have changed."""
        session = self._session
        styles: dict[str, str] = {}
        if scope := session.current:
            values = scope.system.constructors
            for symbol in scope.system.visible:
                tokens = symbol.name.split("_") if symbol.mixfix else [symbol.name]
                style = "class:constructor" if symbol in values else "class:function"
                styles |= {written: style for t in tokens for written in (t, *spellings(t)) if t}
            names = (*(x.name for x in scope.module.variables), *session.values)
            styles |= dict.fromkeys(names, "class:variable")
        self._styles = {token: style for token, style in styles.items() if token not in "(),"}
        known = map(re.escape, sorted(self._styles, key=len, reverse=True))
        self._pattern = re.compile("|".join(['"\0+"?', *known, "."]))

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        def line(number: int) -> StyleAndTextTuples:
            text = document.lines[number]
            found = COMMAND.match(text) if number == 0 else None
            command = command_named(found[1]) if found else None
            start = found.end() if found and command else 0
            parts: StyleAndTextTuples = [("class:command", text[:start])]
            if found and not (command and "TERM" in command.argument):
                return [*parts, ("", text[start:])]
            code = self._session.code(text)
            for match in self._pattern.finditer(code, start):
                is_string = "\0" in match[0]
                style = "class:string" if is_string else self._styles.get(match[0], "")
                token = text[match.start() : match.end()]
                if match[0] == " " and token == "-":
                    return [*parts, ("class:comment", text[match.start() :])]
                parts.append((style, token))
            return parts

        return line
