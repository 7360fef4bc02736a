"""Reading the modules of a source into trees."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from asfpy.syntax.modules import tree
from asfpy.syntax.modules.combinators import MismatchError, Parser, Word
from asfpy.syntax.modules.foreign import explained
from asfpy.syntax.modules.grammar import KEYWORDS, import_list, module_list
from asfpy.syntax.modules.schemes import instances
from asfpy.syntax.sources.diagnostics import AsfError, ParseError, suggestion
from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.quoting import masked, reject_open_string
from asfpy.syntax.sources.source import Source, without_comments
from asfpy.terms.system import Associativity

is_asf_sdf = re.compile(
    r"(?:\s|%%[^\n]*\n|%[^%\n]*%)*(?:module\s+\S+(?:\s|%%[^\n]*\n)+)?"
    r"(equations|tests|hiddens|context-free\s+syntax)(?!\S)"
).match


def read_modules(source: Source) -> list[tree.ModuleTree]:
    """Only its imports tell whether a module has strings, so a text with quotes is read twice."""
    plain = without_comments(source.text)
    quoted = masked(source.text) if '"' in source.text else plain
    if plain == quoted:
        return _modules(source, plain)
    try:
        modules = _modules(source, plain)
    except ParseError:
        return _modules(source, quoted)
    with contextlib.suppress(ParseError):
        others = {module.name.text: module for module in _modules(source, quoted)}
        for module in modules:
            module.with_strings = others.get(module.name.text)
    return modules


def _modules(source: Source, text: str) -> list[tree.ModuleTree]:
    if found := is_asf_sdf(text):
        raise ParseError(
            "this looks like an ASF+SDF equations file, which asfpy does not read",
            source.place(*found.span(1)),
            "Its syntax is defined in a separate .sdf file. An ASF module declares its own, "
            "between `module NAME begin` and `end NAME`.",
        )
    return [Builder(source).module(group) for group in _parse(module_list(), source, text)]


def read_module_expression(source: Source) -> list[tree.Import]:
    """What may follow `imports`."""
    text = masked(source.text) if '"' in source.text else source.text
    return [Builder(source).one_import(group) for group in _parse(import_list(), source, text)]


def _parse(grammar: Parser, source: Source, text: str) -> list[Any]:
    try:
        return grammar.parse(text)
    except RecursionError:
        raise ParseError("brackets are nested too deeply", source.place(0)) from None
    except MismatchError as error:
        raise parse_error(error, source, text) from None


def parse_error(error: MismatchError, source: Source, text: str) -> AsfError:
    start = text.rfind("\n", 0, error.position) + 1
    try:
        reject_open_string(Fragment.at(source, start, text[start:].partition("\n")[0]))
    except ParseError as open_string:
        return open_string
    expected = f"expected {error.expected}"
    found = re.compile(r"\s*([\w-]{1,40}|\S)").match(text, min(error.position, len(text)))
    if not found:
        place = source.place(len(text.rstrip()))
        return ParseError(f"{expected}, but the text ends here", place)
    hint = suggestion(found[1], set(KEYWORDS) - {found[1]}) if found[1] not in KEYWORDS else ""
    if found[1] in KEYWORDS and re.search("a sort|name", expected):
        hint = f"`{found[1]}` is a keyword."
    if not hint and "`end`" in expected and found[1][0].isalpha():
        hint = "In a list of sorts, imports or variables, a comma stands between two names."
    if found[1] == "?":
        hint = "If the file was saved in a code page that lacks a symbol, save it as UTF-8."
    if found[1] in ("equations", "tests") and "`axioms`" in expected:
        hint = "What a parameter asks of its actuals stands under `axioms`: `axioms [1] x <= x`."
    elif found[1] == "axioms":
        hint = "`axioms` stands inside a parameter, and each starts with a tag: `[1] x <= x`."
    place = source.place(*found.span(1))
    return explained(ParseError(f"{expected}, found `{found[1]}`", place, hint))


def _tidy(name: str) -> str:
    """`_ + _` is the name `_+_`."""
    return re.sub(r" ?_ ?", "_", " ".join(name.split()))


class Builder:
    def __init__(self, source: Source) -> None:
        self._source = source

    def _name(self, word: Word) -> tree.Name:
        fragment = self._fragment(word)
        return tree.Name(_tidy(fragment.text), fragment.place())

    def _fragment(self, word: Word) -> Fragment:
        """Without comments, but with what a mask hid from the grammar."""
        text, source = word.text, self._source.text
        if "\0" in text:
            text = "".join(source[i] if c == "\0" else c for i, c in enumerate(text, word.start))
        return Fragment.at(self._source, word.start, text)

    def _with_comments(self, word: Word) -> Fragment:
        text = self._source.text[word.start : word.start + len(word.text)]
        return Fragment.at(self._source, word.start, text)

    def module(self, group: Any) -> tree.ModuleTree:
        start, name, sections, closing = group
        module = tree.ModuleTree(self._name(name), self._source)
        self._check_closing(name, closing[1:])
        module.text = self._source.text[start.start : closing[-1].start + len(closing[-1].text)]
        for keyword, *items in sections:
            self._section(module, keyword, items)
        return module

    def _check_closing(self, name: Word, closing: Any) -> None:
        if closing and closing[0].text.split() != name.text.split():
            message = f"`end {closing[0].text}` closes `{name.text}`"
            raise ParseError(message, self._name(closing[0]).place, f"Write `end {name.text}`.")

    def _section(self, module: tree.ModuleTree, keyword: Word, items: list[Any]) -> None:
        match keyword.text:
            case "sorts" | "functions":
                self._signature([[keyword, *items]], module.hidden)
            case "exports":
                self._signature(items[0], module.exports)
            case "parameters":
                module.parameters += [self._parameter(*item) for item in items]
            case "imports":
                module.imports += map(self.one_import, items)
            case "variables":
                module.variables += self._variables(items)
            case "priorities":
                module.priorities += [tuple(map(self._level, chain)) for chain in items]
            case "numerals":
                module.numerals.append((self._name(items[0]), self._name(items[1])))
            case "weights":
                least = int(items[0][0].text) if items[0] else 0
                module.weights.append((least, self._fragment(items[1])))
            case "model" | "measures":
                getattr(module, keyword.text).append(self._fragment(items[0]))
            case _:
                getattr(module, keyword.text).append(self._with_comments(items[0]))

    def _parameter(self, name: Word, sections: Any, closing: Any) -> tree.ParameterDeclaration:
        self._check_closing(name, closing)
        signature = tree.Signature()
        variables: list[tree.VariableDeclaration] = []
        axioms: list[Fragment] = []
        for keyword, *items in sections:
            if keyword.text == "variables":
                variables += self._variables(items)
            elif keyword.text == "axioms":
                axioms.append(self._with_comments(items[0]))
            else:
                self._signature([[keyword, *items]], signature)
        return tree.ParameterDeclaration(self._name(name), signature, (*variables,), (*axioms,))

    def _variables(self, items: list[Any]) -> Iterator[tree.VariableDeclaration]:
        for names, sort in items:
            for name in map(self._fragment, names):
                yield tree.VariableDeclaration(tree.Name(name.text, name.place()), self._sort(sort))

    def _level(self, group: Any) -> tree.PriorityLevel:
        return tree.PriorityLevel(tuple(map(self._name, group[1:])), Associativity(group[0].text))

    def _signature(self, sections: Any, signature: tree.Signature) -> None:
        for keyword, *items in sections:
            for item in items:
                if keyword.text == "sorts":
                    name, attributes = self._name(item[0]), self._attributes(item[1])
                    signature.sorts.append(tree.SortDeclaration(name, attributes))
                else:
                    signature.functions += self._functions(*item)

    def _attributes(self, groups: Any) -> tuple[tree.Attribute, ...]:
        def attribute(words: list[Fragment]) -> tree.Attribute:
            name, *values = (tree.Name(" ".join(f.text.split()), f.place()) for f in words)
            return tree.Attribute(name, tuple(values), words[-1])

        return tuple(attribute(list(map(self._fragment, group))) for group in groups)

    def _sort(self, item: Any) -> tree.SortExpression:
        if isinstance(item, Word):
            return self._name(item)
        return self._sort(item[0]) if len(item) == 1 else tuple(map(self._sort, item))

    def _functions(
        self, names: Word, arguments: Any, result: Any, attributes: Any, ranges: Any
    ) -> Iterator[tree.FunctionDeclaration]:
        sorts, result_sort = tuple(map(self._sort, arguments)), self._sort(result)
        for written in _split_names(self._fragment(names), len(sorts)):
            scheme = written
            if ranges:
                scheme = written.joined([written, written.replaced(" "), self._fragment(ranges[0])])
            for _, instance in instances(scheme) if ranges else [({}, written)]:
                name = tree.Name(_tidy(instance.text), written.place())
                yield tree.FunctionDeclaration(
                    name, sorts, result_sort, self._attributes(attributes)
                )

    def one_import(self, group: Any) -> tree.Import:
        bindings: list[tree.Binding] = []
        renamings: list[tree.Replacement] = []
        hidden: list[tree.Name] = []
        for keyword, *items in group[1:]:
            if keyword.text == "bound":
                parameter, target = self._name(items[0]), self.one_import(items[2])
                bindings.append(tree.Binding(parameter, self._mapping(items[1]), target))
            elif keyword.text == "renamed":
                renamings += self._mapping(items[0])
            else:
                hidden += map(self._name, items)
        return tree.Import(self._name(group[0]), tuple(bindings), tuple(renamings), tuple(hidden))

    def _mapping(self, pairs: Any) -> tuple[tree.Replacement, ...]:
        return tuple(
            tree.Replacement(self._name(old), self._name(new), self._fragment(new))
            for old, new in pairs
        )


def _split_names(names: Fragment, arity: int) -> list[Fragment]:
    """`a, b` and `min, _+_` are two names, but `(_, _)` and `_,_` are one."""
    found, start = [], 0
    for comma in re.finditer(r",(?!\Z)", names.text):
        piece = names.text[start : comma.start()].strip()
        unfinished = piece.endswith("_") and piece.count("_") < arity
        if piece and not unfinished and piece.count("(") <= piece.count(")"):
            found.append(names.slice(start, comma.start()).strip())
            start = comma.end()
    return [*found, names.slice(start).strip()]
