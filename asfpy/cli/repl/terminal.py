"""Reading entries at a terminal."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.styles import Style

from asfpy.cli.repl.editing import STYLES, SignatureCompleter, SignatureLexer
from asfpy.cli.repl.entries import goes_on
from asfpy.cli.repl.session import Session
from asfpy.resources.cache import user_folder


def prompted_entries(session: Session) -> Iterator[tuple[int, str]]:
    """What the user types, until Ctrl-D."""
    lexer = SignatureLexer(session)
    prompt: PromptSession[str] = PromptSession(
        history=_history(),
        completer=SignatureCompleter(session),
        complete_while_typing=False,
        lexer=lexer,
        style=Style.from_dict(STYLES),
        multiline=True,
        prompt_continuation=lambda width, *_: "| ".rjust(width),
        key_bindings=_keys(session),
    )
    print("Type a term to evaluate it, :help for the commands, or Ctrl-D to leave.")
    while True:
        with contextlib.suppress(KeyboardInterrupt):
            lexer.refresh()
            name = session.current.module.name if session.current else "asfpy"
            yield 1, prompt.prompt([("class:prompt", f"{name[:30]}> ")])


def _keys(session: Session) -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter")
    def _(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif goes_on(session, buffer.text):
            buffer.cursor_position = len(buffer.text)
            buffer.newline(copy_margin=False)
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def _(event: KeyPressEvent) -> None:
        event.current_buffer.newline(copy_margin=False)

    return keys


class _Journal(FileHistory):
    def store_string(self, string: str) -> None:
        with contextlib.suppress(OSError, UnicodeError):  # A full disk must not end the session.
            super().store_string(string)


def _history() -> History:
    try:
        path = Path(user_folder("state"), "history")
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        os.close(os.open(path, os.O_RDWR | os.O_CREAT, 0o600))
    except OSError:
        return InMemoryHistory()
    return _Journal(path)
