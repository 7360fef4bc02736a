"""The REPL's commands on terms."""

import re

from asfpy.cli.eval import note_if_stuck
from asfpy.cli.options import note
from asfpy.cli.repl.session import LAST, SOURCE, Session, UsageError
from asfpy.cli.trace import describe_step
from asfpy.cli.typed import named
from asfpy.rewrite.reference import match_within
from asfpy.syntax.mixfix.abridging import ELLIPSIS
from asfpy.syntax.mixfix.sort_names import sort_named
from asfpy.syntax.sources.source import Source
from asfpy.terms.structure import size
from asfpy.terms.term import Term, Var

_SHOWN = 2000
_PRINTABLE = 10**8
_NAME = re.compile(r"[^\W\d_][\w'-]*")


def _show(session: Session, term: Term, *, brackets: bool = False) -> str:
    return session.scope.notation.show(term, brackets=brackets, limit=_SHOWN)


def _answer(session: Session, term: Term, prefix: str = "") -> None:
    """Print a result, which becomes the last one."""
    session.bind(LAST, term)
    text = _show(session, term)
    print(prefix + text, flush=True)
    # A string may hold an ellipsis too.
    if ELLIPSIS in text and (size(term) > _SHOWN or text != session.scope.notation.show(term)):
        note("this is abridged; `:all` prints all of it")


def evaluate(session: Session, text: str) -> None:
    _answer(session, result := session.evaluate(session.read(text)))
    if result.closed:
        note_if_stuck(session.scope.module.system, result)


def show_all(session: Session, text: str) -> None:
    term = session.evaluate(session.read(text)) if text.strip() else session.last
    session.bind(LAST, term)
    if ELLIPSIS in _show(session, term) and size(term) > _PRINTABLE:
        hint = "Take it apart with `:match`."
        raise UsageError(f"the term has more than {_PRINTABLE} symbols", hint=hint)
    print(session.scope.notation.show(term))


def let(session: Session, text: str) -> None:
    if not text.strip():
        for name, term in session.values.items():
            is_variable = term == Var(name, term.sort)
            print(f"{name} : {term.sort}" if is_variable else f"{name} = {_show(session, term)}")
        return
    before, equals, after = text.partition("=")
    name = _new_name(
        session, before, "Write `:let NAME = TERM`, or `:let NAME` for the last result."
    )
    if equals:
        value = session.evaluate(session.read(re.sub(r"[^\n]", " ", before + equals) + after))
    else:
        value = session.last
    session.bind(name, value)
    _answer(session, value, f"{name} = ")


def declare(session: Session, text: str) -> None:
    usage = "Write `:var x, y : SORT`."
    names, colon, sort_name = text.partition(":")
    if not colon:
        raise UsageError("the variables have no sort", hint=usage)
    sort = sort_named(session.scope.system, re.sub(r"^\s*(->|→)", "", sort_name))
    for name in [_new_name(session, written, usage) for written in names.split(",")]:
        session.bind(name, Var(name, sort))


def _new_name(session: Session, written: str, usage: str) -> str:
    name = Source.of("", written).text.strip()
    if not _NAME.fullmatch(name):
        raise UsageError(f"`{name}` is not a name", hint=usage)
    if name in session.scope.names:
        module = session.scope.module.name
        raise UsageError(f"`{name}` is already a name in {module}", hint="Choose another.")
    return name


def sort(session: Session, text: str) -> None:
    term = session.read(text)
    print(f"{session.scope.notation.show(term, sort=term.sort, limit=_SHOWN)} :: {term.sort}")


def brackets(session: Session, text: str) -> None:
    print(_show(session, session.read(text), brackets=True))


def trace(session: Session, text: str) -> None:
    stepper = session.stepper(session.read(text))
    for number, taken in enumerate(stepper, 1):
        print(f"{number:>4}  {describe_step(taken, session.scope.notation)}")
    _answer(session, stepper.result)


def step(session: Session, text: str) -> None:
    run, session.stepping = session.stepping, None  # An interrupted generator is spent.
    term = session.read(text)
    if run is None or text.strip():
        run = session.stepper(term).one_by_one()
    if taken := next(run, None):
        print(describe_step(taken, session.scope.notation))
        _answer(session, taken.term)
        session.stepping = run
    else:
        _answer(session, term)
        note("this is a normal form")


def match_pattern(session: Session, text: str) -> None:
    if not text.strip():
        raise UsageError("there is no pattern", hint="Write `:match PATTERN against TERM`.")
    notation, variables = session.scope.notation, session.variables()
    if word := re.search(r"\sagainst\s", session.code(text)):
        written, subject = text[: word.start()].strip(), text[word.end() :]
        term, pattern = map(session.expand, notation.term_and_pattern(subject, written, variables))
    else:
        term = session.last
        pattern = notation.pattern(text, variables, term.sort, name=SOURCE, line=session.line)
        pattern = session.expand(pattern)
    found = match_within(session.scope.system, pattern, term, session.limits)
    if found is None:
        print("no match")
    else:
        lines = sorted(f"{x.name} = {_show(session, value)}" for x, value in named(found).items())
        print("\n".join(lines) or "a match, with no variables")


def profile(session: Session, text: str) -> None:
    from tabulate import tabulate

    evaluator = session.scope.evaluator("python", profile=True)
    result = evaluator.evaluate(session.read(text), session.limits)
    notation = session.scope.notation
    rows = [
        (count, f"{count / result.steps:.1%}", rule.label, notation.show_rule(rule))
        for rule, count in sorted(result.rule_counts.items(), key=lambda item: -item[1])
    ]
    if built_in := result.steps - sum(result.rule_counts.values()):
        rows.append((built_in, f"{built_in / result.steps:.1%}", "built-in", ""))
    if rows:
        align = ("right", "right", "left", "left")
        print(
            tabulate(
                rows,
                ("steps", "share", "equation", ""),
                "plain",
                disable_numparse=True,
                colalign=align,
            )
        )
    print(f"{result.steps} step{'s' * (result.steps != 1)} in all")
    _answer(session, result.term)
