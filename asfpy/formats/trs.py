"""TRS, the older format of the termination and confluence competitions."""

import re

from asfpy.flatten.module import Module
from asfpy.formats.export import Export, comment
from asfpy.formats.names import Alphabet
from asfpy.formats.oriented import orient
from asfpy.formats.problem import MAX_ARITY, OPEN, Draft, Problem
from asfpy.formats.tokens import END, Tokens
from asfpy.syntax.sources.source import Source
from asfpy.terms.system import System
from asfpy.terms.term import Var

_TOKEN = re.compile(r'(?P<name>==|(?:(?!->|==)[^\s(),"|])+)|(?P<mark>->=?|\S)')
_PLAIN = "asfpy reads plain rewriting: no theory, strategy or relative rule."
_ALPHABET = Alphabet(
    r'(?:(?!->|==|[(),;"|\\])[!-~])+',
    "_",
    frozenset(["COMMENT", "CONDITIONTYPE", "RULES", "SIG", "STRATEGY", "THEORY", "VAR"]),
)


def read_trs(source: Source) -> Module:
    tokens = Tokens(source, _TOKEN)
    problem = Problem(tokens)
    declared: dict[str, Var] = {}
    drafts: list[Draft] = []
    sections = set()
    while tokens.next != END:
        tokens.expect("(")
        sections.add(tokens.next)
        if tokens.accept("COMMENT"):
            tokens.skip_group()
            continue
        if tokens.accept("VAR"):
            declared |= {x: Var(x, OPEN) for x in map(problem.spelling, tokens.names())}
        elif tokens.accept("RULES"):
            while tokens.at_name:
                drafts.append(_rule(tokens))
        else:
            _other_section(problem)
        tokens.expect(")")
    if "RULES" not in sections:
        tokens.fail("`(RULES ...)`")
    problem.declared = declared
    _declare_functions(problem, drafts)
    for draft in drafts:
        problem.add_rule(draft, new_variables=True)
    problem.orient_conditions()
    return problem.module()


def _declare_functions(problem: Problem, drafts: list[Draft]) -> None:
    """Every name that is not a variable is declared by its first use."""
    texts = problem.tokens.texts
    uses = sorted(use for draft in drafts for outline in draft.outlines for use in outline)
    first = {(texts[index], count): index for index, count in reversed(uses)}
    for index, count in sorted((index, count) for (_, count), index in first.items()):
        if texts[index] not in problem.declared:
            problem.declare_unsorted(index, count)


def _other_section(problem: Problem) -> None:
    tokens = problem.tokens
    if tokens.accept("SIG"):
        while tokens.accept("("):
            name = tokens.name()
            problem.declare_unsorted(name, tokens.number("a number of arguments", MAX_ARITY))
            tokens.expect(")")
    elif tokens.accept("CONDITIONTYPE"):
        tokens.expect("ORIENTED", "Only oriented conditions are read.")
    elif tokens.accept("STRATEGY"):
        tokens.expect("FULL", _PLAIN)
    else:
        tokens.fail("`VAR`, `SIG`, `RULES` or `COMMENT`", _PLAIN * (tokens.next == "THEORY"))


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
    export.refuse_all_but_plain_rules()
    lines = ["(CONDITIONTYPE ORIENTED)"] * any(rule.conditions for rule in system.rules)
    lines += [f"({' '.join(['VAR', *(export.names[x] for x in export.variables)])})", "(RULES"]
    for rule in export.system.rules:
        tests = [f"{export.text(c.left)} == {export.text(c.right)}" for c in rule.conditions]
        suffix = f" | {', '.join(tests)}" if tests else ""
        lines.append(f"  {export.text(rule.left)} -> {export.text(rule.right)}{suffix}")
    return "\n".join([*lines, ")", f"(COMMENT {comment(system.name)})", ""])
