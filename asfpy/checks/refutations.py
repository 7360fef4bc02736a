"""Validated counterexamples, put into words."""

from collections.abc import Sequence

from asfpy.checks.scope import Scope, located
from asfpy.checks.verdict import Finding, Verdict
from asfpy.explain.confluence import explain_peak
from asfpy.kernel.confluence import Peak
from asfpy.kernel.moves import Move, Moves, end_of
from asfpy.kernel.normal_forms import Divergence, is_normal
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.signature import Role
from asfpy.terms.structure import subterm_at, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

_RULES_SHOWN = 10


def by_stuck_term(scope: Scope, system: System, start: Term, moves: Moves, stuck: App) -> Finding:
    """The moves lead to a normal form in which `stuck` has no business."""
    symbol, shown = stuck.symbol, scope.show(stuck)
    where = f" ({symbol.place})" if symbol.place else ""
    rules = system.rules_of.get(symbol, ())
    lines = scope.reduction(start, moves) if moves else []
    if symbol.role is Role.PRIMITIVE:
        why = "the built-in operation has no value there"
    elif rules:
        why = f"no equation for `{symbol}` applies"
        lines.append(f"{shown} is stuck. The equations for {symbol.declaration}{where} are:")
        lines += [f"  {scope.notation.show_rule(r)}   {located(r)}" for r in rules[:_RULES_SHOWN]]
        lines += [f"  and {len(rules) - _RULES_SHOWN} more"] if rules[_RULES_SHOWN:] else []
    elif symbol in scope.constructors:
        why = f"the constructor `{symbol}` is hidden"
    else:
        why = f"`{symbol}` has no equation"
        lines.append(f"{symbol.declaration}{where} has no equation, so it makes new values.")
        lines.append("If that is its purpose, mark its declaration with {constructor}.")
    detail = f"it gets stuck at {shown}: {why}" if start != stuck else f"it is stuck: {why}"
    return _refuted(scope, system, "missing case", start, detail, lines)


def by_divergence(
    scope: Scope, system: System, divergence: Divergence, *, fatal: bool = False
) -> Finding:
    loop, lines = divergence.loop, []
    if divergence.lead:
        lines += scope.reduction(divergence.start, divergence.lead)
    if divergence.start != loop.start:
        reached = subterm_at(end_of(divergence.start, divergence.lead), divergence.entry)
        lines.append(f"{scope.show(reached)} enters this loop:")
    lines += scope.reduction(loop.start, loop.moves)
    again = scope.show(subterm_at(loop.moves[-1].result, loop.position))
    lines.append(f"With {again} the same steps start again.")
    labels = ", ".join(dict.fromkeys(m.rule.label for m in loop.moves if m.rule and not m.position))
    detail = f"it can go round {labels or 'a loop'} for ever"
    if fatal:
        lines.append("No rule can drop that term, so no order of evaluation finds a normal form.")
        detail = f"it has no normal form: it goes round {labels or 'a loop'} for ever"
    return _refuted(scope, system, "loop", divergence.start, detail, lines)


def by_peak(scope: Scope, system: System, peak: Peak) -> Finding:
    normal = all(is_normal(system, end) for end in peak.ends)
    detail = "it has two normal forms, {} and {}" if normal else "its reducts {} and {} cannot meet"
    detail = detail.format(*map(scope.show, peak.ends))
    lines = explain_peak(peak, scope.notation)
    return _refuted(scope, system, peak.method, peak.start, detail, lines)


def by_long_runs(
    scope: Scope, system: System, start: Term, runs: Sequence[tuple[Move, Term]]
) -> Finding:
    """Two first steps, each with the normal form to which the reference stepper went on."""
    lines = []
    for move, end in runs:
        lines += [*scope.reduction(start, (move,)), f"  and after many steps {scope.show(end)}"]
    detail = "it has two normal forms, " + " and ".join(scope.show(end) for _, end in runs)
    return _refuted(scope, system, "two normal forms", start, detail, lines)


def by_collapse(scope: Scope, system: System, start: Term, moves: Moves) -> Finding:
    """A normal form of the base is rewritten to another."""
    end, rule = scope.show(end_of(start, moves)), moves[0].rule
    detail = f"a normal form of the imports, which {located(rule)} makes equal to {end}"
    lines = scope.reduction(start, moves)
    return _refuted(scope, system, "new equation on old terms", start, detail, lines)


def _refuted(
    scope: Scope, system: System, method: str, start: Term, detail: str, lines: list[str]
) -> Finding:
    used = set(reachable_symbols(system, symbols(start))) if scope.parametrised else set()
    if chosen := [r for r in system.rules[len(scope.system.rules) :] if r.left.symbol in used]:
        detail += ", if " + " and ".join(map(scope.notation.show_rule, chosen))
    witness = scope.witness(start)
    return Finding(Verdict.REFUTED, method, witness, detail=detail, explanation=tuple(lines))
