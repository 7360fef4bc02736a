"""TRS, the older format of the termination and confluence competitions."""

import re

import attrs

from asfpy.flatten.module import Module
from asfpy.formats.export import Export, comment
from asfpy.formats.names import Alphabet
from asfpy.formats.oriented import orient
from asfpy.formats.problem import MAX_ARITY, OPEN, Draft, Problem
from asfpy.formats.tokens import END, Tokens
from asfpy.syntax.sources.diagnostics import SpecificationError, suggestion
from asfpy.syntax.sources.source import Source
from asfpy.terms.system import System
from asfpy.terms.term import Var

_TOKEN = re.compile(r'(?P<name>==|(?:(?!->|==)[^\s(),"|])+)|(?P<mark>->=?|\S)')
_PLAIN = "asfpy reads plain rewriting: no strategy or relative rule."
_ALL_SORTED = "Either every function has its sorts under SIG, as in `(f A B -> C)`, or none has."
_SECTIONS = ("COMMENT", "CONDITIONTYPE", "RULES", "SIG", "STRATEGY", "THEORY", "VAR")
#: Sections of other dialects, which change what a file means.
_UNREAD = ("CONDITION", "CONTEXTSENSITIVE", "EQUATIONS", "FUN", "PROBLEM", "REPLACEMENT-MAP")
_ALPHABET = Alphabet(r'(?:(?!->|==|[(),;"|\\])[!-~])+', "_", frozenset(_SECTIONS))


@attrs.define
class _File:
    """The sections as read. Names are numbers of tokens."""

    problem: Problem
    variables: list[int] | None = None
    drafts: list[Draft] = attrs.Factory(list)
    arities: list[tuple[int, int]] = attrs.Factory(list)
    types: list[tuple[int, list[int]]] = attrs.Factory(list)
    theories: dict[int, str] = attrs.Factory(dict)


def read_trs(source: Source) -> Module:
    problem = Problem(Tokens(source, _TOKEN))
    file = _File(problem)
    problem.tokens.whole(lambda: _sections(file))
    problem.declared = {x: Var(x, OPEN) for x in map(problem.spelling, file.variables or ())}
    problem.implicit = bool(file.types) and file.variables is None
    _declare_functions(file)
    problem.refuse_errors(syntax=False)
    for draft in file.drafts:
        if file.theories and draft.conditions:
            hint = "asfpy reads conditions or a THEORY section, but not both."
            raise SpecificationError("a rule modulo a theory has a condition", draft.place, hint)
        problem.attempt(problem.add_rule, draft, new_variables=True)
    problem.orient_conditions()
    return problem.module()


def _sections(file: _File) -> None:
    tokens, sections = file.problem.tokens, set()
    while tokens.next != END:
        tokens.expect("(")
        sections.add(tokens.next)
        if tokens.accept("VAR"):
            file.variables = [*(file.variables or ()), *tokens.names()]
        elif tokens.accept("RULES"):
            while tokens.at_name:
                tokens.entry(lambda: file.drafts.append(_rule(tokens)))
        elif tokens.accept("THEORY"):
            while tokens.accept("("):
                theory = file.problem.theory()
                file.theories |= dict.fromkeys([tokens.name("a function"), *tokens.names()], theory)
                tokens.expect(")")
        elif tokens.accept("SIG"):
            while tokens.next == "(":
                tokens.entry(lambda: _declaration(file), declares=True)
        elif tokens.accept("CONDITIONTYPE"):
            tokens.expect("ORIENTED", "Only oriented conditions are read.")
        elif tokens.accept("STRATEGY"):
            tokens.expect("FULL", _PLAIN)
        else:
            _remark(file.problem)
            continue
        tokens.expect(")")
    if "RULES" not in sections:
        tokens.fail("`(RULES ...)`")


def _declaration(file: _File) -> None:
    """`(f 2)`, or with sorts `(f A B -> C)`."""
    tokens = file.problem.tokens
    tokens.expect("(")
    name, arguments = tokens.name(), list(tokens.names())
    if file.types or (tokens.next == "->" and not file.arities):
        tokens.expect("->", _ALL_SORTED)
        file.types.append((name, [*arguments, tokens.name("a sort")]))
    else:
        if tokens.next == "->":
            tokens.fail("`)`", _ALL_SORTED)
        tokens.position = name + 1
        file.arities.append((name, tokens.number("a number of arguments", MAX_ARITY)))
    tokens.expect(")")


def _remark(problem: Problem) -> None:
    """The format makes a comment of any other section. That must not change the question unseen."""
    tokens = problem.tokens
    title, start = tokens.next, tokens.position
    alike = "" if title == "COMMENT" else _resembled(title)
    if not tokens.at_name or title in _UNREAD or (alike and title.isupper()):
        hint = _PLAIN if title in _UNREAD else alike
        tokens.fail("`VAR`, `SIG`, `THEORY`, `RULES` or `COMMENT`", hint)

    def precedes_section(end: int) -> bool:
        after = tokens.texts[end : end + 2]
        return after == [END] or (after[0] == "(" and after[1] in _SECTIONS)

    # A bracket in a string does not count, but a quote in a comment need not open a string.
    ends = [end for strings in (True, False) if (end := tokens.group_end(strings=strings))]
    tokens.skip_group(min(filter(precedes_section, ends), default=ends[0] if ends else None))
    is_doubtful = alike or title.isupper() or "->" in tokens.texts[start : tokens.position]
    if is_doubtful and title != "COMMENT":
        problem.notes.append(f"{tokens.place(start)}: the section `{title}` is taken as a comment")


def _resembled(title: str) -> str:
    from difflib import get_close_matches

    return suggestion(title.upper(), get_close_matches(title[:20].upper(), _SECTIONS, cutoff=0.75))


def _declare_functions(file: _File) -> None:
    """Without sorts, a name that is no variable is declared by its first use, or by its theory."""
    problem, texts = file.problem, file.problem.tokens.texts
    laws: dict[str, str] = {}
    for index, theory in file.theories.items():
        if (name := texts[index]) in problem.declared:
            message = f"the variable `{name}` cannot have a theory"
            raise SpecificationError(message, problem.tokens.place(index))
        laws[name] = "".join(sorted({*theory, *laws.get(name, "")}))
    for index, sorts in file.types:
        for sort in sorts:
            problem.declare_sort(sort)
        theory = laws.get(texts[index], "")
        problem.attempt(problem.declare, index, map(problem.sort, sorts), theory=theory)
    if file.types:
        problem.refuse_errors(syntax=False)
        for index in (i for i in file.theories if not problem.is_function(texts[i])):
            message = f"`{texts[index]}` is not declared"
            raise SpecificationError(message, problem.tokens.place(index), _ALL_SORTED)
        return
    uses = sorted(use for draft in file.drafts for outline in draft.outlines for use in outline)
    first = {(texts[index], count): index for index, count in reversed(uses)}
    used = sorted((i, count) for (name, count), i in first.items() if name not in problem.declared)
    failed = set()
    for index, count in (*file.arities, *used, *((index, 2) for index in file.theories)):
        if (name := texts[index]) not in failed:
            known = len(problem.errors)
            problem.attempt(problem.declare_unsorted, index, count, laws.get(name, ""))
            if len(problem.errors) > known:
                failed.add(name)


def _rule(tokens: Tokens) -> Draft:
    start = tokens.position
    left = tokens.term()
    tokens.expect("->", _PLAIN * (tokens.next == "->="))
    right = tokens.term()
    conditions = []
    separator = "|"
    while tokens.accept(separator):
        separator = ","
        subject = tokens.term()
        if not (tokens.accept("==") or tokens.accept("->")):
            tokens.fail("`==`")
        conditions.append((subject, tokens.term(), True))
    return Draft(left, right, conditions, tokens.place(start, tokens.position - 1))


def write_trs(system: System) -> str:
    """The rules alone: the format has no sorts, and no place for a symbol that no rule uses."""
    export = Export(orient(system, "TRS"), "TRS", _ALPHABET)
    theories = " ".join(f"({laws} {export.names[f]})" for f, laws in export.theories().items())
    export.refuse_all_but_plain_rules()
    lines = ["(CONDITIONTYPE ORIENTED)"] * any(rule.conditions for rule in system.rules)
    lines += [f"({' '.join(['VAR', *(export.names[x] for x in export.variables)])})"]
    lines += [f"(THEORY {theories})", "(RULES"] if theories else ["(RULES"]
    for rule in export.system.rules:
        tests = [f"{export.text(c.left)} == {export.text(c.right)}" for c in rule.conditions]
        suffix = f" | {', '.join(tests)}" if tests else ""
        lines.append(f"  {export.text(rule.left)} -> {export.text(rule.right)}{suffix}")
    return "\n".join([*lines, ")", f"(COMMENT {comment(system.name)})", ""])
