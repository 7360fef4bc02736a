"""ARI, the format of the termination and confluence competitions: TRS, MSTRS, ETRS and CTRS."""

import re

from asfpy.flatten.module import Module
from asfpy.formats.export import Export, comment
from asfpy.formats.names import Alphabet
from asfpy.formats.oriented import orient
from asfpy.formats.problem import MAX_ARITY, Draft, Problem
from asfpy.formats.tokens import END, Tokens
from asfpy.syntax.sources.source import Source
from asfpy.terms.system import System

_META_TEXT = r'"[^"]*"|[^"();]'
_TOKEN = re.compile(
    rf";.*|(?m:^)\(meta-info\s(?:{_META_TEXT}|\((?:{_META_TEXT})*+\))*+\)"
    r"|(?P<name>\|[^|\n]+\||[^\s();|:][^\s();|]*)|(?P<mark>:[^\s();|]*|\S)"
)
#: A folder of the Termination Problem Database that asks another question than asfpy answers.
_OTHER_CATEGORY = re.compile(
    r'; *@xtcfilename +"?(?:[^"\n]*?[/\\])??'
    r"([TS]RS_(?!Standard|Equational|Conditional)\w+|\w+_Complexity\w*)[/\\]"
)
_FORMATS = "asfpy reads `(format TRS)`, and the formats `MSTRS`, `ETRS` and `CTRS oriented`."
_ALPHABET = Alphabet(r"(?:(?![|\\;])[!-~])+", "_", frozenset(["prule"]))
_KEYWORDS = "-> = _ ! define-fun format fun meta-info rule sort theory"
_BARE = Alphabet(r"(?![0-9])[\w~!@$%^&*+=<>.?/-]+", "_", frozenset(_KEYWORDS.split()))


def read_ari(source: Source) -> Module:
    tokens = Tokens(source, _TOKEN)
    kind = _format(tokens)
    problem = Problem(tokens, implicit=True)
    drafts: list[Draft] = []

    def entry() -> None:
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

    def entries() -> None:
        while tokens.next == "(":
            tokens.entry(entry, declares=tokens.texts[tokens.position + 1] != "rule")
        if tokens.next != END:
            tokens.fail("`(`")

    tokens.whole(entries)
    for draft in drafts:
        problem.attempt(problem.add_rule, draft, new_variables=True)
    problem.orient_conditions()
    if found := _OTHER_CATEGORY.search(source.text):
        problem.notes.append(
            f"{source.place(found.start(1))}: the comment names the category {found[1]}, "
            "but asfpy judges the rules under full term rewriting, where the answer may differ"
        )
    return problem.module()


def _format(tokens: Tokens) -> str:
    while tokens.texts[tokens.position : tokens.position + 2] == ["(", "meta-info"]:
        tokens.expect("(")
        tokens.skip_group()
    tokens.expect("(", _FORMATS)
    tokens.expect("format", _FORMATS)
    kind = tokens.next
    if not any(map(tokens.accept, ("TRS", "MSTRS", "ETRS", "CTRS"))):
        tokens.fail("`TRS`, `MSTRS`, `ETRS` or `CTRS`", _FORMATS)
    if kind == "CTRS":
        tokens.expect("oriented", _FORMATS)
    _close(tokens)
    return kind


def _close(tokens: Tokens) -> None:
    hint = "Attributes change what a problem asks, and only `:theory` is read."
    if tokens.next == ":theory":
        hint = "A function may have one theory, and only in `(format ETRS)`."
    tokens.expect(")", hint * tokens.next.startswith(":"))


def _function(problem: Problem, kind: str) -> None:
    tokens = problem.tokens
    name = tokens.name()
    if kind != "MSTRS":
        arity = tokens.number("a number of arguments", MAX_ARITY)
        theory = problem.theory() if kind == "ETRS" and tokens.accept(":theory") else ""
        problem.declare_unsorted(name, arity, theory)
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


def write_ari(system: System) -> str:
    """A CTRS for conditions or an ETRS for laws, which have no sorts; else a TRS or an MSTRS."""
    export = Export(orient(system, "ARI"), "ARI", _ALPHABET)
    theories = export.theories()
    export.refuse_all_but_plain_rules()
    names = export.names
    names |= {item: f"|{name}|" for item, name in names.items() if not _BARE.allows(name)}
    conditional = any(rule.conditions for rule in system.rules)
    if conditional or theories or len(system.sorts) <= 1:
        lines = [f"(format {'CTRS oriented' if conditional else 'ETRS' if theories else 'TRS'})"]
        for symbol in system.symbols:
            theory = f" :theory {theories[symbol]}" if symbol in theories else ""
            lines.append(f"(fun {names[symbol]} {symbol.arity}{theory})")
    else:
        lines = ["(format MSTRS)", *(f"(sort {names[sort]})" for sort in system.sorts)]
        for symbol in system.symbols:
            sorts = " ".join(names[sort] for sort in (*symbol.arguments, symbol.result))
            lines.append(f"(fun {names[symbol]} {f'(-> {sorts})' if symbol.arity else sorts})")
    for rule in export.system.rules:
        left, *sides, right = (export.text(term, lisp=True) for term in rule.terms)
        tests = "".join(f" (= {s} {t})" for s, t in zip(sides[::2], sides[1::2], strict=True))
        lines.append(f"(rule {left} {right}{tests}) ; {comment(rule.label)}")
    return "\n".join(lines) + "\n"
