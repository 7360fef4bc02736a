"""Flattening what can be had of a faulty module, to find every error that stands on its own.

A faulty import or declaration is taken out, and the rest is tried again. The names that are lost
in this way are remembered, in importers too, and nothing that may use one is judged. Then each
equation is read by itself. The module that results serves only to examine its importers.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import TypeVar

import attrs

from asfpy.flatten.flattening import flatten
from asfpy.flatten.module import Module
from asfpy.flatten.rules import orient
from asfpy.flatten.signature import Signature
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.reader import Reader
from asfpy.syntax.modules import tree
from asfpy.syntax.modules.equations import EquationReader, Section
from asfpy.syntax.modules.grammar import KEYWORDS
from asfpy.syntax.modules.interpretations import read_meanings, read_measures
from asfpy.syntax.modules.pieces import equation_errors, line_errors
from asfpy.syntax.modules.recovery import EVERYTHING, IMPORTS, SYNTAX, stand_in, tokens_of
from asfpy.syntax.sources.causes import MOST_ERRORS, absent, by_cause
from asfpy.syntax.sources.diagnostics import AsfError, suggestion
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.spelling import spellings

T = TypeVar("T")

_WORD = re.compile(r"[\w'′]+")
_OF_EQUATIONS = frozenset(["when", "otherwise", *"=(),!≠"])


class Salvage:
    """It takes `written` apart. `losses` has what is lost of other modules."""

    def __init__(
        self,
        written: tree.ModuleTree,
        modules: Mapping[tree.Name, Module],
        losses: Mapping[Module, Collection[str]],
    ) -> None:
        self._written, self._modules, self._losses = written, modules, losses
        inherited = {name for module in modules.values() for name in losses.get(module, ())}
        self.lost = {*written.lost, *inherited - {x.name.text for x in written.variables}}
        self._errors: list[AsfError] = []
        self.module = self._declarations()
        self._errors += islice(self._term_errors(), MOST_ERRORS)
        symbols = self.module.inside.symbols
        prefixes = [f.name[:-1] for f in symbols if f.arity == 1 and f.name[1:].endswith("_")]
        self.errors = by_cause(self._errors, prefixes)

    def _declarations(self) -> Module:
        for _ in range(MOST_ERRORS):
            self._drop_doubtful_imports()
            try:
                return flatten(_without_terms(self._written), self._modules, review=False)
            except AsfError as error:
                if not self._drop_cause(error):
                    break
        self._written = stand_in(self._written.name, self._written.source)
        self.lost = {*self._written.lost}
        return flatten(self._written, {}, review=False)

    def _drop_doubtful_imports(self) -> None:
        """Bindings and renamings cannot be judged where names are missing."""

        def is_doubtful(one: tree.Import) -> bool:
            if one.name not in self._modules:  # It is a parameter.
                return bool(self.lost)
            targets = (binding.target for binding in one.bindings)
            return bool(self._losses.get(self._modules[one.name])) or any(map(is_doubtful, targets))

        while _take(self._written.imports, lambda one: not one.is_plain and is_doubtful(one)):
            self.lost.add(IMPORTS)

    def _drop_cause(self, error: AsfError) -> bool:
        """Report the error, unless it is for a lost name. False if nothing can be blamed for it."""
        name, place = absent(error), error.place
        names = list(_names(_declarations(self._written)))
        line = [n for n in names if place and n.place.line == place.line]
        blamed = [n for n in line if place and n.place.column == place.column] or line
        errors = [error]
        follows = name and (IMPORTS in self.lost or tokens_of(name) <= self.lost)
        if name and "sort `" in error.message:
            self.lost.add(name)
            blamed += (uses := [n for n in names if n.text == name])
            errors += (type(error)(error.message, n.place, error.hint) for n in uses)
        if not follows:
            self._errors += errors
        if name and "operator" in error.message and suggestion(name, KEYWORDS):
            return False  # A misspelt keyword makes operators of all that follows.
        if "tighter than itself" in error.message:  # Any of the chains may be to blame.
            blamed += _names(self._written.priorities)
        culprits = set(blamed)
        is_clash = error.message.startswith("clash")
        self._drop(lambda item: not culprits.isdisjoint(_names(item)), is_clash=is_clash)
        return bool(blamed)

    def _drop(self, is_blamed: Callable[[object], bool], *, is_clash: bool) -> None:
        written, lost = self._written, self.lost
        if _take(written.imports, is_blamed):
            lost.add(IMPORTS)
        if _take(written.numerals, is_blamed):
            lost.update("0123456789")
        for name in _names(_take(written.priorities, is_blamed)):
            lost |= tokens_of(name.text)
        if _take(written.parameters, lambda parameter: is_blamed(parameter.name)):
            lost |= EVERYTHING
        lost.update(x.name.text for x in _take(written.variables, is_blamed))
        for i, parameter in enumerate(written.parameters):
            variables = list(parameter.variables)
            lost.update(x.name.text for x in _take(variables, is_blamed))
            written.parameters[i] = parameter._replace(variables=tuple(variables))
        for signature in _signatures(written):
            for sort in _take(signature.sorts, is_blamed):
                lost |= EVERYTHING if sort.attributes else {sort.name.text}
            for f in _take(signature.functions, is_blamed):
                if not is_blamed(plain := f._replace(attributes=())):
                    signature.functions.append(plain)
                    lost |= tokens_of(f.name.text) if "_" in f.name.text else set()
                elif not is_clash:
                    lost |= tokens_of(f.name.text)
                    lost.update("<" for s in (*f.arguments, f.result) if isinstance(s, tuple))

    def _term_errors(self) -> Iterator[AsfError]:
        written, module = self._written, self.module
        if SYNTAX in self.lost:
            return
        for parameter in (p for p in written.parameters if p.axioms):
            variables = Signature(written, self._modules).axiom_variables[parameter.name.text]
            reader = Reader(TermGrammar(module.system), variables)
            yield from self._equation_errors(parameter.axioms, Section.AXIOMS, reader)
        reader = Reader(TermGrammar(module.inside), module.variables)
        yield from self._equation_errors(written.equations, Section.EQUATIONS, reader)
        yield from self._equation_errors(written.tests, Section.TESTS, reader)
        is_doubtful = self._doubt(reader)
        for text in (*written.model, *(text for _, text in written.weights)):
            yield from line_errors(
                text, partial(read_meanings, reader=reader, module=""), is_doubtful
            )
        for text in written.measures:
            yield from line_errors(text, partial(read_measures, reader=reader), is_doubtful)

    def _equation_errors(
        self, sections: Iterable[Fragment], kind: Section, reader: Reader
    ) -> Iterator[AsfError]:
        equations = EquationReader(reader)

        def read(text: Fragment) -> Iterator[object]:
            for equation in equations.read(text, kind):
                yield kind is Section.EQUATIONS and orient(equation, self.module.name)

        for section in sections:
            tags = partial(equations.starts, kind=kind)
            yield from equation_errors(section, read, tags, self._doubt(reader))

    def _doubt(self, reader: Reader) -> Callable[[str], bool] | None:
        """Tells whether a text may use a lost name. Tokens need no spaces between them."""
        lost = {text for name in self.lost - EVERYTHING for text in (name, *spellings(name))}
        signs = {name for name in lost if not _WORD.fullmatch(name)}
        functions = (f.name for s in _signatures(self._written) for f in s.functions)
        names = " ".join([*(name.text for name in functions), *reader.lexer.variables])
        own = {*_WORD.findall(names.replace("_", " ")), *names.split(), *_OF_EQUATIONS}
        own.update(re.findall(r"\W", names))

        def is_doubtful(text: str) -> bool:
            words = set(_WORD.findall(text))
            if IMPORTS in self.lost and not own >= words.union(re.findall(r"[^\w\s'′]", text)):
                return True
            strange = " ".join(words - reader.lexer.tokens - _OF_EQUATIONS)
            return any(x in words or x in (text if x in signs else strange) for x in lost)

        return is_doubtful if self.lost else None


def _without_terms(written: tree.ModuleTree) -> tree.ModuleTree:
    parameters = [parameter._replace(axioms=()) for parameter in written.parameters]
    return attrs.evolve(
        written, parameters=parameters, equations=[], tests=[], model=[], measures=[], weights=[]
    )


def _signatures(written: tree.ModuleTree) -> list[tree.Signature]:
    return [written.exports, written.hidden, *(p.signature for p in written.parameters)]


def _declarations(written: tree.ModuleTree) -> list[object]:
    lists = written.imports, written.parameters, written.variables, written.priorities
    return [*lists, written.numerals, *((s.sorts, s.functions) for s in _signatures(written))]


def _names(item: object) -> Iterator[tree.Name]:
    if isinstance(item, tree.Name):
        yield item
    elif isinstance(item, list | tuple) and not isinstance(item, Fragment):
        for part in item:
            yield from _names(part)


def _take(items: list[T], is_wanted: Callable[[T], bool]) -> list[T]:
    taken = [item for item in items if is_wanted(item)]
    if taken:
        items[:] = [item for item in items if not is_wanted(item)]
    return taken
