"""An index of the modules of a tree, which gives the part of a module's imports that it can meet.

A name counts only for a text that holds it, if perhaps inside another word. That does not go for
operators, injections, laws and literals, which bear on any text, nor for declarations that may
clash. An excerpt has all these, with the sorts, truth values, units and rules that go with them.

Each module has a bit, and a set of modules is a number. So no list is copied from an import.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

from asfpy.flatten.merging import appearance
from asfpy.flatten.module import Module
from asfpy.flatten.names import Declaration
from asfpy.terms.derived import DERIVED
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.system import System

#: Such a part of a name has no other spelling.
_PLAIN = re.compile("[A-Za-z0-9]+")
_ALWAYS, _TUPLES = "", "<"


class Catalogue:
    def __init__(self) -> None:
        #: Each module, with those below it.
        self._trees: dict[Module, int] = {}
        self._holders: dict[Declaration | Rule, int] = defaultdict(int)
        self._exporters: dict[Declaration, int] = defaultdict(int)
        #: By a word of a text, or by a declaration that they go with.
        self._filed: dict[Hashable, list[Declaration]] = defaultdict(list)
        self._rules: dict[Declaration, list[Rule]] = defaultdict(list)
        self._appearances: dict[object, Declaration] = {}
        self._lengths: set[int] = set()

    def excerpt(self, imports: Iterable[Module], text: str) -> System:
        """Sorts, symbols and rules of the sum of the imports."""
        tree, wanted = 0, list[Declaration]()
        for module in imports:
            tree |= self._tree(module)
            wanted += (f for n in module.excerpt.numerals for f in (n.zero, n.successor))
        for word in self._words(text):
            wanted += (d for d in self._filed[word] if self._exporters[d] & tree or not word)
        found: dict[Declaration, None] = {}
        for d in wanted:
            if d not in found and self._holders[d] & tree:
                found[d] = None
                wanted += (*_parts(d), *self._filed.get(d, ()))
        rules = (rule for d in found for rule in self._rules.get(d, ()))
        return System(
            "",
            tuple(d for d in found if isinstance(d, Sort)),
            tuple(d for d in found if isinstance(d, Symbol)),
            tuple(rule for rule in rules if self._holders[rule] & tree),
            frozenset(d for d in found if not self._exporters[d] & tree),
        )

    def _words(self, text: str) -> list[str]:
        runs = {*_PLAIN.findall(text), "true", "false"}
        words = {
            run[i : i + n] for run in runs for n in self._lengths for i in range(len(run) - n + 1)
        }
        words |= {_ALWAYS, _TUPLES} if "<" in text or "::" in text else {_ALWAYS}
        return sorted(word for word in words if word in self._filed)

    def _tree(self, module: Module) -> int:
        if module not in self._trees:
            tree = bit = 1 << len(self._trees)
            for below in module.imports if module.is_deferred else ():
                tree |= self._trees[below]  # It was met when the excerpt was made.
            self._trees[module] = tree
            self._add(module.excerpt, bit)
        return self._trees[module]

    def _add(self, system: System, bit: int) -> None:
        for rule in system.rules:
            if not (holders := self._holders[rule]):
                self._rules[rule.left.symbol].append(rule)
            self._holders[rule] = holders | bit
        declarations: tuple[Declaration, ...] = (*system.sorts, *system.symbols)
        for d in declarations:
            # A hidden name bears on no text, so a name is filed only once it is exported.
            if not self._holders[d] and not (isinstance(key := _key(d), str) and key):
                self._filed[key].append(d)
            self._holders[d] |= bit
            if d not in system.hidden:
                if not self._exporters[d]:
                    self._export(d)
                self._exporters[d] |= bit

    def _export(self, d: Declaration) -> None:
        if isinstance(key := _key(d), str) and key:
            self._filed[key].append(d)
            self._lengths.add(len(key))
        is_declared = not d.components if isinstance(d, Sort) else d.role not in DERIVED
        if is_declared and (rival := self._appearances.setdefault(appearance(d), d)) is not d:
            self._filed[_ALWAYS] += rival, d


def _key(d: Declaration) -> str | Declaration:
    if isinstance(d, Sort):
        if d.components or d.literals:
            return _TUPLES if d.components else _ALWAYS
    elif d.role in DERIVED:
        return d.uses[0] if d.role is Role.SPREAD else d.result
    elif d.mixfix or d.has_laws:
        return _ALWAYS
    return max(_PLAIN.findall(d.name), key=len, default=_ALWAYS)


def _parts(d: Declaration) -> tuple[Declaration, ...]:
    if isinstance(d, Sort):
        return d.components
    return (*d.arguments, d.result, *d.uses, *([d.unit] if d.unit else []))
