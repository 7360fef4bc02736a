"""Flattened module trees, kept in the user's private cache so that a command starts sooner.

The key holds all that decides which files are found: the request, and the names in every folder
that is searched. The entry holds the text of every file that was read, and is used only if each
still has that text.
"""

import contextlib
import os
import pickle
import time
from collections.abc import Sequence
from pathlib import Path

from asfpy.flatten.module import Module
from asfpy.flatten.search_path import SearchPath
from asfpy.formats.loading import is_outside_format, load, warnings_of
from asfpy.resources import cache
from asfpy.syntax.sources.diagnostics import SourceError
from asfpy.syntax.sources.source import read_source

_KIND = "modules"
#: A tree that loads in fewer seconds is not worth an entry.
_QUICK = 0.02


def load_cached(name: str, include: Sequence[str], *, tree: bool = True) -> Module:
    """Without `tree` it is only for evaluation, and may hold the warnings of its imports."""
    if is_outside_format(name):
        return load(name, include)
    key = f"{tree} {_key(name, include)}"
    if entry := cache.fetch(_KIND, key):
        texts, modules = pickle.loads(entry)
        with contextlib.suppress(SourceError):
            sources = map(read_source, texts)
            if all((s.typed or s.text) == t for s, t in zip(sources, texts.values(), strict=True)):
                cached: Module = modules[-1]
                return cached
    texts, start = {}, time.process_time()
    module = load(name, include, texts, to_evaluate=not tree)
    if time.process_time() - start > _QUICK:
        # Imports first, so that pickling never has to descend through the tree.
        modules = module.tree() if tree else [_alone(module)]
        cache.store(_KIND, key, pickle.dumps((texts, modules)))
    return module


def _alone(module: Module) -> Module:
    return Module(
        module.name, module.system, variables=module.variables, warnings=warnings_of([module])
    )


def _key(name: str, include: Sequence[str]) -> str:
    path = SearchPath(include)
    path.folders.append(Path(name).parent)
    return repr((cache.code_digest(), os.getcwd(), name, path.contents()))
