"""The REPL's commands on modules."""

import textwrap
from collections.abc import Iterable

from asfpy.cli.check import checked, show
from asfpy.cli.repl.session import Session, UsageError
from asfpy.cli.test_report import module_lines, status_of, summary
from asfpy.flatten.module import Module
from asfpy.formats.asf import declaration
from asfpy.syntax.sources.diagnostics import suggestion
from asfpy.syntax.sources.source import Source
from asfpy.syntax.sources.spelling import in_ascii, meant
from asfpy.terms.derived import DERIVED
from asfpy.terms.laws import without_collapsed
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.system import Associativity, System
from asfpy.testing.runner import Settings, run_tests


def load(session: Session, text: str) -> None:
    if not (target := text.strip()):
        raise UsageError("there is nothing to load", hint="Name a module or a file.")
    quoted = len(target) > 1 and target[0] == target[-1] and target[0] in "'\""
    session.load(target[1:-1] if quoted else target)
    _announce(session)


def reload(session: Session, _: str) -> None:
    session.load(session.wanted or session.scope.module.name, stay=True)
    _announce(session)


def switch(session: Session, text: str) -> None:
    if not text.strip():
        current = session.scope.module.name
        print(_wrap(f"[{name}]" if name == current else name for name in session.modules))
        return
    session.enter(_module(session, text))
    _announce(session)


def _announce(session: Session) -> None:
    rules = sum(not rule.derived for rule in without_collapsed(session.scope.system.rules))
    print(f"{session.scope.module.name}: {rules} equation{'s' * (rules != 1)}")


def _module(session: Session, text: str) -> Module:
    name = Source.of("", text).text.strip() or session.scope.module.name
    if name not in session.modules:
        hint = suggestion(name, session.modules, "`:module` lists those, and `:load` loads others.")
        raise UsageError(f"`{name}` is not among the loaded modules", hint=hint)
    return session.modules[name]


def _wrap(words: Iterable[str]) -> str:
    return textwrap.fill(" ".join(words), 79, break_long_words=False, break_on_hyphens=False)


def signature(session: Session, text: str) -> None:
    from tabulate import tabulate

    system, wanted = session.scope.system, text.strip()
    symbols = [symbol for symbol in system.visible if symbol.role not in DERIVED]
    if wanted:
        called = _called(wanted, symbols)
        symbols = [s for s in symbols if s in called or wanted in (s.module, s.result.name)]
        if not symbols:
            raise _unknown("function, sort or module", wanted, system.visible)
    else:
        sorts = (s.name for s in system.sorts if s not in system.hidden and not s.components)
        print(_wrap(["sorts", ", ".join(sorts)]))
    rows = [
        (_declaration(s, system), ", ".join(_origin(s, session)), _in_ascii(s.name))
        for s in symbols
    ]
    if not wanted:
        rows += [(f"{x.name} : → {x.sort}", "variable", "") for x in session.scope.module.variables]
    print(tabulate(rows, tablefmt="plain", disable_numparse=True))


def _declaration(symbol: Symbol, system: System) -> str:
    levels = [level for chain in system.priorities for level in chain if symbol in level.operators]
    sides = [lv.associativity.value for lv in levels if lv.associativity is not Associativity.NONE]
    return declaration(symbol, *sides[-1:], constructor=symbol.role is Role.CONSTRUCTOR)


def _origin(symbol: Symbol, session: Session) -> list[str]:
    hidden = symbol in session.scope.module.system.hidden
    return [symbol.module] * bool(symbol.module) + ["hidden"] * hidden


def _in_ascii(name: str) -> str:
    spelt = "".join((*in_ascii(character), character)[0] for character in name)
    return "" if spelt == name else f"or {spelt}"


def equations(session: Session, text: str) -> None:
    scope, wanted = session.scope, text.strip()
    if wanted:
        functions = _called(wanted, scope.system.symbols)
        if not functions:
            raise _unknown("function", wanted, scope.system.symbols)
    else:
        functions = list(dict.fromkeys(rule.left.symbol for rule in scope.module.own_rules))
    own = set(scope.module.own_rules)
    for function in functions:
        rules = [r for r in scope.system.rules_of.get(function, ()) if wanted or r in own]
        remark = "built in" if function.operation else "no equations"
        remarks = ", ".join(_origin(function, session) + [remark] * (not rules))
        print(f"{_declaration(function, scope.system)}  -- {remarks}")
        for rule in rules:
            origin = f"  -- {rule.place.file}:{rule.place.line}" if rule.place else ""
            print(f"  {rule.label}  {scope.notation.show_rule(rule)}{origin}")


def _called(written: str, symbols: Iterable[Symbol]) -> list[Symbol]:
    """The functions of a name, which may be in ASCII and may lack its underscores."""
    named = [
        (name, s)
        for s in symbols
        for name in (s.name, s.name.replace("_", "" if s.mixfix else "_"))
    ]
    names = meant(Source.of("", written).text, (name for name, _ in named))
    return list(dict.fromkeys(s for name, s in named if name in names and s.role not in DERIVED))


def _unknown(kind: str, written: str, symbols: Iterable[Symbol]) -> UsageError:
    hint = suggestion(written, (symbol.name for symbol in symbols), "`:signature` lists the names.")
    return UsageError(f"unknown {kind} `{written}`", hint=hint)


def test(session: Session, text: str) -> int:
    module, settings = _module(session, text), Settings(max_steps=session.limits.max_steps)
    if not module.tests:
        raise UsageError(f"{module.name} has no tests")
    (results,) = run_tests([module], settings)
    print(*module_lines(module, results), summary(results, settings.seed), sep="\n")
    return status_of(results)


def check(session: Session, text: str) -> int:
    return show(checked([(text.strip() or session.target, _module(session, text))]))
