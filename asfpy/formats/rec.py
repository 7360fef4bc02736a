"""REC, the format of the Rewrite Engines Competition.

A file and its imports share one signature, since a library file may use names that only its
importer's other imports declare. So all files are read before any name is looked up.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import attrs

from asfpy.flatten.module import Module
from asfpy.flatten.search_path import SearchPath
from asfpy.formats.export import (
    Export,
    ExportError,
    comment,
    conditions,
    refuse,
    refuse_new_variables,
)
from asfpy.formats.names import Alphabet
from asfpy.formats.problem import Draft, Problem
from asfpy.formats.tokens import END, Outline, Tokens
from asfpy.syntax.sources.diagnostics import SourceError, suggestion
from asfpy.syntax.sources.source import Source, read_source
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.system import System
from asfpy.terms.term import Term, Var

_KEYWORDS = ("REC-SPEC", "SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC")
_LETTER = r"""(?:[\w'"]|-(?!>))"""
_TOKEN = re.compile(
    rf"#.*|(?P<mark>(?:{'|'.join(_KEYWORDS)})(?!{_LETTER})"
    rf"|META(?= *(?:#.*)?\n)(?s:.*?)(?:END-META|\Z)|->|<>|(?!{_LETTER})\S)|(?P<name>{_LETTER}+)"
)
_ALPHABET = Alphabet(r"""[A-Za-z][A-Za-z0-9_'"]*""", "_", frozenset({*_KEYWORDS, "META", "if"}))


@attrs.define
class _File:
    """One file as read. Names are numbers of its `tokens`."""

    tokens: Tokens
    imports: list[int] = attrs.Factory(list)
    sorts: list[int] = attrs.Factory(list)
    functions: list[tuple[int, list[int], Role]] = attrs.Factory(list)
    variables: list[tuple[int, int]] = attrs.Factory(list)
    rules: list[Draft] = attrs.Factory(list)
    terms: list[Outline] = attrs.Factory(list)
    programs: list[int] = attrs.Factory(list)


def read_rec(source: Source, include: Sequence[str | Path] = ()) -> Module:
    files = _with_imports(source, include)
    top = files[-1]
    problem = Problem(top.tokens)
    problem.errors += (error for file in files[:-1] for error in file.tokens.errors)

    def each_file() -> Iterator[_File]:
        for file in files:
            problem.tokens = file.tokens
            yield file

    for file in each_file():
        for name in file.sorts:
            problem.declare_sort(name)
    for file in each_file():
        for name, sorts, role in file.functions:
            problem.attempt(problem.declare, name, map(problem.sort, sorts), role, overload=True)
        for _, sort in file.variables:
            problem.attempt(problem.sort, sort)
    problem.refuse_errors(syntax=False)
    inherited: dict[str, Var] = {}
    for file in each_file():
        own = [Var(problem.spelling(name), problem.sort(sort)) for name, sort in file.variables]
        problem.declared = inherited | {x.name: x for x in own}
        inherited |= {x.name: x for x in own if not problem.is_function(x.name)}
        for draft in file.rules:
            problem.attempt(problem.add_rule, draft, new_variables=False)
    problem.notes += [
        f"{top.tokens.place(index)}: the META program is not run, so its terms are left out"
        for index in top.programs
    ]
    terms: list[Term] = []
    for outline in top.terms:
        problem.attempt(lambda written: terms.append(problem.term(written)), outline)
    return problem.module(terms)


def _with_imports(source: Source, include: Sequence[str | Path]) -> list[_File]:
    """The file and all that it imports, imports first. The first file of a name is the only one."""

    def folders(importer: _File) -> Iterator[Path]:
        yield from (Path(name).parent for name in (importer.tokens.source.name, source.name))
        yield from SearchPath(include).folders

    top = _parse(source)
    seen = set()
    order = []
    path = [(top, iter(top.imports))]
    while path:
        file, imports = path[-1]
        index = next(imports, None)
        if index is None:
            order.append(path.pop()[0])
        elif (name := file.tokens.texts[index].lower()) not in seen:
            seen.add(name)
            if (found := _find(file.tokens, index, folders(file))) != Path(source.name):
                imported = _parse(read_source(found))
                path.append((imported, iter(imported.imports)))
    return order


def _find(tokens: Tokens, index: int, folders: Iterable[Path]) -> Path:
    """An import names the lower-cased file. Failing that, one in any letter case will do."""
    wanted, known = f"{tokens.texts[index].lower()}.rec", []
    for folder in folders:
        present = sorted(path.name for path in folder.glob("*.[rR][eE][cC]"))
        alike = [name for name in present if Source.of("", name).text.lower() == wanted]
        if wanted in alike or len(alike) == 1:
            return folder / (wanted if wanted in alike else alike[0])
        if alike:
            message = f"the import could be any of {', '.join(alike)}"
            raise SourceError(message, tokens.place(index), f"Rename the one you mean to {wanted}.")
        known += present
    advice = "Put it beside this file, or name its folder with -I."
    hint = f"{suggestion(wanted, known)} {advice}".strip()
    raise SourceError(f"there is no file {wanted}", tokens.place(index), hint)


def _parse(source: Source) -> _File:
    file = _File(Tokens(source, _TOKEN))
    file.tokens.whole(lambda: _sections(file))
    return file


def _sections(file: _File) -> None:
    tokens = file.tokens
    tokens.expect("REC-SPEC")
    tokens.name("the name of the specification")
    if tokens.accept(":"):
        file.imports += tokens.names()
    if tokens.accept("SORTS"):
        file.sorts += tokens.names()
    _section(tokens, "CONS", lambda: _function(file, Role.CONSTRUCTOR))
    _section(tokens, "OPNS", lambda: _function(file, Role.FUNCTION))
    _section(tokens, "VARS", lambda: _variables(file))
    _section(tokens, "RULES", lambda: file.rules.append(_rule(tokens)))
    _evaluations(file)
    tokens.expect("END-SPEC", f"The parts of a file are, in order: {', '.join(_KEYWORDS)}.")
    if tokens.next != END:
        tokens.fail("the end of the file")


def _section(tokens: Tokens, keyword: str, read: Callable[[], None]) -> None:
    """Read each entry of a section, if the section is there."""
    if tokens.accept(keyword):
        while tokens.at_name:
            tokens.entry(read, declares=keyword != "RULES")


def _function(file: _File, role: Role) -> None:
    tokens = file.tokens
    name = tokens.name()
    tokens.expect(":", "A function is declared as `f : S T -> U`.")
    arguments = list(tokens.names())
    tokens.expect("->")
    file.functions.append((name, [*arguments, tokens.name("a sort")], role))


def _variables(file: _File) -> None:
    names = list(file.tokens.names())
    file.tokens.expect(":", "Variables are declared as `X Y : S`.")
    sort = file.tokens.name("a sort")
    file.variables += [(name, sort) for name in names]


def _rule(tokens: Tokens) -> Draft:
    start = tokens.position
    left = tokens.term()
    tokens.expect("->")
    right = tokens.term()
    conditions = []
    keyword = "if"
    while tokens.next == keyword and not _starts_rule(tokens):
        tokens.expect(keyword)
        keyword = "and-if"
        subject = tokens.term()
        positive = tokens.accept("=")
        if not (positive or tokens.accept("<>")):
            tokens.fail("`=` or `<>`")
        conditions.append((subject, tokens.term(), positive))
    return Draft(left, right, conditions, tokens.place(start, tokens.position - 1))


def _starts_rule(tokens: Tokens) -> bool:
    """Whether the next word, though it is `if`, is a function."""
    return tokens.at_line_start and tokens.texts[tokens.position + 1] in ("(", "->")


def _evaluations(file: _File) -> None:
    tokens = file.tokens
    listed = tokens.accept("EVAL")
    while True:
        if listed and tokens.at_name:
            file.terms.append(tokens.term())
        elif tokens.next.startswith("META") and not tokens.at_name:
            file.programs.append(tokens.position)
            tokens.position += 1
            if not tokens.texts[tokens.position - 1].endswith("END-META"):
                tokens.fail("`END-META`")
        else:
            return


def write_rec(system: System, terms: Sequence[Term] = ()) -> str:
    """One file with no imports. A constructor with rules of its own goes under OPNS."""
    export = Export(system, "REC", _ALPHABET, terms)
    for f in (f for f in system.symbols if f.has_laws):
        hint = "Maude can, and so can ARI and TRS if there is no unit."
        raise ExportError(f"REC cannot express the laws of `{f}`", f.place, hint)
    export.refuse_all_but_plain_rules()
    refuse_new_variables("REC", system)
    system = export.system
    free = system.constructors.difference(system.rules_of)
    sections = {
        "SORTS": [export.names[sort] for sort in system.sorts],
        "CONS": [export.declaration(symbol) for symbol in system.symbols if symbol in free],
        "OPNS": [export.declaration(symbol) for symbol in system.symbols if symbol not in free],
        "VARS": export.variable_declarations(),
        "RULES": [_write_rule(export, rule) for rule in system.rules],
        "EVAL": [export.text(term) for term in terms],
    }
    name = _ALPHABET.spell(system.name, "M")
    lines = [f"REC-SPEC {name if _ALPHABET.allows(name) else name + '_'}"]
    for keyword, entries in sections.items():
        lines += [keyword, *(f"  {entry}" for entry in entries)]
    return "\n".join([*lines, "END-SPEC", ""])


def _write_rule(export: Export, rule: Rule) -> str:
    tests = []
    for condition, binds in conditions(rule):
        if binds:
            refuse("REC", "a condition that binds a variable", rule, "ARI, TRS and Maude can.")
        relation = "=" if condition.positive else "<>"
        tests.append(f"{export.text(condition.left)} {relation} {export.text(condition.right)}")
    suffix = f" if {' and-if '.join(tests)}" if tests else ""
    return f"{export.text(rule.left)} -> {export.text(rule.right)}{suffix}  # {comment(rule.label)}"
