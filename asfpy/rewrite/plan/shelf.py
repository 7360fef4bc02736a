"""What was made from a plan, kept in the cache under the flat system and the options.

A run that finds its code there neither plans nor prints. Rules and declarations are stored by
number, since their places may change while the key does not.
"""

import io
import pickle
from collections.abc import Collection
from typing import Any

from asfpy.resources import cache
from asfpy.terms.blueprint import blueprint
from asfpy.terms.signature import Symbol
from asfpy.terms.system import System


class Shelf:
    """What is put on it may refer to the system, its rules and its declarations."""

    def __init__(self, system: System, memo: Collection[Symbol], shortcuts: bool) -> None:
        text, declarations = blueprint(system)
        self._shared = [system, *system.rules, *declarations]
        self._key = f"{[i for i, f in enumerate(declarations) if f in memo]} {shortcuts} {text}"

    @property
    def size(self) -> int:
        """Of the system, in characters."""
        return len(self._key)

    def fetch(self, kind: str, options: object = None) -> Any:
        if not (entry := cache.fetch(kind, self._full_key(options))):
            return None
        shared = self._shared

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> object:
                return shared[number]

        return Unpickler(io.BytesIO(entry)).load()

    def store(self, kind: str, made: object, options: object = None) -> None:
        numbers = {id(item): number for number, item in enumerate(self._shared)}

        class Pickler(pickle.Pickler):
            def persistent_id(self, item: object) -> int | None:
                return numbers.get(id(item))

        Pickler(file := io.BytesIO()).dump(made)
        cache.store(kind, self._full_key(options), file.getvalue())

    def _full_key(self, options: object) -> str:
        return f"{(cache.code_digest(), options)!r} {self._key}"
