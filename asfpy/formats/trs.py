"""TRS, the older format of the termination and confluence competitions."""

import re

from asfpy.flatten.module import Module
from asfpy.formats.export import Export, comment
from asfpy.formats.names import Alphabet
from asfpy.formats.oriented import orient
from asfpy.formats.problem import MAX_ARITY, OPEN, Draft, Problem
from asfpy.formats.tokens import END, Tokens
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.syntax.sources.source import Source
from asfpy.terms.system import System
from asfpy.terms.term import Var

_TOKEN = re.compile(r'(?P<name>==|(?:(?!->|==)[^\s(),"|])+)|(?P<mark>->=?|\S)')
_PLAIN = "asfpy reads plain rewriting: no strategy or relative rule."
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
    signature: list[tuple[int, int]] = []
    theories: dict[int, str] = {}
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
        elif tokens.accept("THEORY"):
            while tokens.accept("("):
                theory = problem.theory()
                theories |= dict.fromkeys([tokens.name("a function"), *tokens.names()], theory)
                tokens.expect(")")
        elif tokens.accept("SIG"):
            while tokens.accept("("):
                signature.append((tokens.name(), tokens.number("a number of arguments", MAX_ARITY)))
                tokens.expect(")")
        else:
            _other_section(tokens)
        tokens.expect(")")
    if "RULES" not in sections:
        tokens.fail("`(RULES ...)`")
    problem.declared = declared
    _declare_functions(problem, signature, drafts, theories)
    for draft in drafts:
        if theories and draft.conditions:
            hint = "asfpy reads conditions or a THEORY section, but not both."
            raise SpecificationError("a rule modulo a theory has a condition", draft.place, hint)
        problem.add_rule(draft, new_variables=True)
    problem.orient_conditions()
    return problem.module()


def _declare_functions(
    problem: Problem,
    signature: list[tuple[int, int]],
    drafts: list[Draft],
    theories: dict[int, str],
) -> None:
    """Every name that is not a variable is declared by its first use, or else by its theory."""
    texts = problem.tokens.texts
    laws: dict[str, str] = {}
    for index, theory in theories.items():
        if (name := texts[index]) in problem.declared:
            message = f"the variable `{name}` cannot have a theory"
            raise SpecificationError(message, problem.tokens.place(index))
        laws[name] = "".join(sorted({*theory, *laws.get(name, "")}))
    uses = sorted(use for draft in drafts for outline in draft.outlines for use in outline)
    first = {(texts[index], count): index for index, count in reversed(uses)}
    used = sorted((i, count) for (name, count), i in first.items() if name not in problem.declared)
    for index, count in (*signature, *used, *((index, 2) for index in theories)):
        problem.declare_unsorted(index, count, laws.get(texts[index], ""))


def _other_section(tokens: Tokens) -> None:
    if tokens.accept("CONDITIONTYPE"):
        tokens.expect("ORIENTED", "Only oriented conditions are read.")
    elif tokens.accept("STRATEGY"):
        tokens.expect("FULL", _PLAIN)
    else:
        tokens.fail("`VAR`, `SIG`, `THEORY`, `RULES` or `COMMENT`")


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
