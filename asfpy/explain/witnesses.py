"""Counterexamples on closed terms, in words and in the user's notation."""

from asfpy.explain.confluence import explain_peak
from asfpy.explain.remedies import for_intruder, for_loop, for_peak, for_stuck_term
from asfpy.explain.wording import Account, cite, constructor_hint, listed, show, show_reduction
from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.moves import Moves, end_of
from asfpy.kernel.normal_forms import Divergence, is_normal
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.calls import reachable_symbols
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.signature import Role
from asfpy.terms.structure import subterm_at, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

_RULES_SHOWN = 10


def of_stuck_term(
    system: System, start: Term, moves: Moves, stuck: App, notation: Notation
) -> Account:
    """The moves lead to a normal form in which `stuck` has no business."""
    symbol, shown = stuck.symbol, show(stuck, notation)
    where = f" ({symbol.place})" if symbol.place else ""
    rules = system.rules_of.get(symbol, ())
    lines = show_reduction(start, moves, notation) if moves else []
    if symbol.role is Role.PRIMITIVE:
        why = "the built-in operation has no value there"
    elif symbol.role in AUXILIARY:
        wanted = f"neither {' nor '.join(map(str, symbol.uses))}" if symbol.uses[1:] else "no tuple"
        why = f"{show(stuck.args[0], notation)} is {wanted}"
    elif rules:
        why = f"no equation for `{symbol}` applies"
        lines.append(f"{shown} is stuck. The equations for {symbol.declaration}{where} are:")
        lines += listed(rules, lambda r: [f"{notation.show_rule(r)}   {cite(r)}"], _RULES_SHOWN)
        why += constructor_hint(system, symbol)
    elif symbol in system.constructors:
        why = f"the constructor `{symbol}` is hidden"
    else:
        why = f"`{symbol}` has no equation"
        lines.append(f"{symbol.declaration}{where} has no equation, so it makes new values.")
        lines.append("If that is its purpose, mark its declaration with {constructor}.")
    detail = f"it gets stuck at {shown}: {why}" if start != stuck else f"it is stuck: {why}"
    return Account("missing case", lines, detail, for_stuck_term(system, moves, stuck, shown))


def of_divergence(divergence: Divergence, notation: Notation, *, fatal: bool = False) -> Account:
    loop, lines = divergence.loop, []
    if divergence.lead:
        lines += show_reduction(divergence.start, divergence.lead, notation)
    if divergence.start != loop.start:
        reached = subterm_at(end_of(divergence.start, divergence.lead), divergence.entry)
        lines.append(f"{show(reached, notation)} enters this loop:")
    lines += show_reduction(loop.start, loop.moves, notation)
    again = show(subterm_at(loop.moves[-1].result, loop.position), notation)
    lines.append(f"With {again} the same steps start again.")
    outermost = [move.rule for move in loop.moves if move.rule and not move.position]
    labels = ", ".join(dict.fromkeys(rule.label for rule in outermost))
    detail = f"it can go round {labels or 'a loop'} for ever"
    if fatal:
        lines.append("No rule can drop that term, so no order of evaluation finds a normal form.")
        detail = f"it has no normal form: it goes round {labels or 'a loop'} for ever"
    rules = outermost or [move.rule for move in loop.moves if move.rule]
    return Account("loop", lines, detail, for_loop(rules, may_be_partial=fatal))


def of_peak(system: System, peak: Peak, notation: Notation) -> Account:
    ends = peak.normal_forms or peak.ends
    normal = all(is_normal(system, end) for end in ends)
    detail = "it has two normal forms, {} and {}" if normal else "its reducts {} and {} cannot meet"
    detail = detail.format(*(show(end, notation) for end in ends))
    return Account(peak.method, explain_peak(peak, notation), detail, for_peak(system, peak))


def of_collapse(start: Term, moves: Moves, notation: Notation) -> Account:
    """A normal form of the base is rewritten to another."""
    end, rule = show(end_of(start, moves), notation), moves[0].rule
    detail = f"a normal form of the imports, which {cite(rule)} makes equal to {end}"
    lines = show_reduction(start, moves, notation)
    return Account("new equation on old terms", lines, detail, for_intruder(rule))


def choice_of_actuals(system: System, sample: System, start: Term, notation: Notation) -> str:
    """The tables that a witness takes for the parameter functions, as the end of a sentence."""
    added = sample.rules[len(system.rules) :]
    used = set(reachable_symbols(sample, symbols(start))) if added else set()
    chosen = [notation.show_rule(rule) for rule in added if rule.left.symbol in used]
    return f", if {' and '.join(chosen)}" if chosen else ""
