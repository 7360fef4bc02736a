"""ARI, the format of the termination and confluence competitions: TRS, MSTRS and oriented CTRS."""

import re

from asfpy.flatten.module import Module
from asfpy.formats.problem import MAX_ARITY, Draft, Problem
from asfpy.formats.tokens import END, Tokens
from asfpy.syntax.source import Source

_TOKEN = re.compile(r";.*|(?P<name>\|[^|\n]+\||[^\s();|:][^\s();|]*)|(?P<mark>:[^\s();|]*|\S)")
_FORMATS = "asfpy reads `(format TRS)`, `(format MSTRS)` and `(format CTRS oriented)`."


def read_ari(source: Source) -> Module:
    tokens = Tokens(source, _TOKEN)
    kind = _format(tokens)
    problem = Problem(tokens, implicit=True)
    drafts = []
    while tokens.next != END:
        start = tokens.position
        tokens.expect("(")
        if tokens.accept("rule"):
            drafts.append(_rule(tokens, start, kind))
        elif tokens.accept("fun"):
            _function(problem, kind)
        elif kind == "MSTRS" and tokens.accept("sort"):
            problem.declare_sort(tokens.name("a sort"))
        else:
            tokens.fail("`sort`, `fun` or `rule`" if kind == "MSTRS" else "`fun` or `rule`")
        _close(tokens)
    for draft in drafts:
        problem.add_rule(draft, new_variables=True)
    problem.note_oriented_conditions()
    return problem.module()


def _format(tokens: Tokens) -> str:
    while tokens.texts[tokens.position : tokens.position + 2] == ["(", "meta-info"]:
        tokens.expect("(")
        tokens.skip_group()
    tokens.expect("(", _FORMATS)
    tokens.expect("format", _FORMATS)
    kind = tokens.next
    if not any(map(tokens.accept, ("TRS", "MSTRS", "CTRS"))):
        tokens.fail("`TRS`, `MSTRS` or `CTRS`", _FORMATS)
    if kind == "CTRS":
        tokens.expect("oriented", _FORMATS)
    _close(tokens)
    return kind


def _close(tokens: Tokens) -> None:
    attribute = tokens.next.startswith(":")
    tokens.expect(")", "Attributes change what a problem asks, and none is read." * attribute)


def _function(problem: Problem, kind: str) -> None:
    tokens = problem.tokens
    name = tokens.name()
    if kind != "MSTRS":
        problem.declare_unsorted(name, tokens.number("a number of arguments", MAX_ARITY))
    elif tokens.accept("("):
        tokens.expect("->")
        problem.declare(name, map(problem.sort, [tokens.name("a sort"), *tokens.names()]))
        tokens.expect(")")
    else:
        problem.declare(name, [problem.sort(tokens.name("a sort or `(-> ...)`"))])


def _rule(tokens: Tokens, start: int, kind: str) -> Draft:
    left, right = tokens.term(lisp=True), tokens.term(lisp=True)
    conditions = []
    while kind == "CTRS" and tokens.accept("("):
        tokens.expect("=", "A condition is written `(= s t)`.")
        conditions.append((tokens.term(lisp=True), tokens.term(lisp=True), True))
        tokens.expect(")")
    return Draft(left, right, conditions, tokens.place(start, tokens.position))
