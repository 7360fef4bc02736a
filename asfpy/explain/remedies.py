"""For each kind of counterexample, the line to look at and what would mend it.

The first line of the advice holds in any format. What only ASF can do goes on a second.
"""

import itertools
from collections.abc import Sequence

from asfpy.explain.wording import Remedy, series
from asfpy.kernel.confluence.peaks import Peak
from asfpy.kernel.moves import Moves
from asfpy.terms.axiom import OwedAxiom
from asfpy.terms.derived import AUXILIARY
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.system import System
from asfpy.terms.term import App


def for_stuck_term(system: System, moves: Moves, stuck: App, shown: str) -> Remedy:
    symbol = stuck.symbol
    if symbol.role is Role.PRIMITIVE or symbol.role in AUXILIARY or symbol.partial:
        # That function cannot be blamed, but the equation that calls it can.
        used = (move.rule for move in reversed(moves) if move.rule and not move.rule.derived)
        if caller := next((rule for rule in used if symbol in symbols(*rule.terms[1:])), None):
            advice = f"Keep {caller.label} from making that call, and add an equation for the case"
            return Remedy(caller.place, advice + _or_partial(caller.left.symbol))
    # An imported function lacks a case only for a constructor that is new here.
    own = (f for f in (symbol, *symbols(*stuck.args)) if f.module == system.name and f.place)
    blamed = next(own, symbol)
    if symbol.role is Role.PRIMITIVE or symbol.role in AUXILIARY:
        return Remedy(
            blamed.place, f"Give `{blamed}` a sort of its own, or define it by equations."
        )
    if symbol in system.rules_of:
        ending = _or_partial(symbol) if blamed is symbol else "."
        return Remedy(blamed.place, f"Add an equation that covers {shown}{ending}")
    if symbol in system.constructors:
        return Remedy(blamed.place, f"Export `{symbol}`, or mark it {{constructor}}.")
    advice = f"Add equations for `{symbol}`.\nIf it builds values, mark it {{constructor}}."
    return Remedy(blamed.place, advice)


def for_loop(rules: Sequence[Rule], *, may_be_partial: bool = False) -> Remedy:
    """`rules` are those that the loop goes round."""
    if not (written := [rule for rule in rules if not rule.derived]):
        return Remedy()
    labels = series((rule.label for rule in written), 4)
    advice = f"Make the recursion in {labels} go to a smaller term, or stop it by a condition"
    ending = _or_partial(written[0].left.symbol) if may_be_partial else "."
    return Remedy(written[0].place, advice + ending)


def for_recursion(functions: Sequence[Symbol]) -> Remedy:
    """They are not known to end, nor to loop."""
    if not functions:
        return Remedy()
    first = min(functions, key=lambda f: f.place.line if f.place else 0)
    names = series((f"`{function}`" for function in (first, *functions)), 6)
    advice = "A `measures` section or a law in `tests` may give one."
    return Remedy(first.place, f"There is no proof that the recursion of {names} ends.\n{advice}")


def for_peak(system: System, peak: Peak) -> Remedy:
    """The blame goes to the equations at which the two reductions part."""
    pairs = itertools.zip_longest(*peak.sides)
    parting = next((pair for pair in pairs if pair[0] != pair[1]), ())
    used = {move.rule for move in parting if move}
    rules = [rule for rule in system.rules if rule in used and not rule.derived]
    if not rules:
        return Remedy()
    if len(rules) == 1:
        advice = "give one result wherever it applies, or narrow its left side or add a condition"
        return Remedy(rules[0].place, f"Make {rules[0].label} {advice}.")
    first, last = rules[0], rules[-1]
    if first.left.symbol is not last.left.symbol:
        advice = (
            f"One of {first.label} and {last.label} rewrites a part of what the other matches."
            " Match only on terms that no equation rewrites, or add one that joins the results."
        )
        return Remedy(last.place, advice)
    advice = (
        f"Make {first.label} and {last.label} agree, or keep them apart by a left side or a"
        " condition.\nIf one is for all remaining cases, end it with `otherwise`."
    )
    return Remedy(last.place, advice)


def for_intruder(rule: Rule | None) -> Remedy:
    if rule is None:
        return Remedy()
    advice = "or move it into the import.\nIf it is meant as a law, move it to `tests`"
    return Remedy(rule.place, f"Keep {rule.label} off the terms of the imports, {advice}.")


def for_irregularity(rules: Sequence[Rule]) -> Remedy:
    advice = "Write left sides that repeat no variable, and that match no term in common."
    return Remedy(rules[-1].place, advice)


def for_broken_axiom(owed: OwedAxiom) -> Remedy:
    advice = f"Bind functions that satisfy {owed.axiom.label}, or mend the equations of these."
    return Remedy(owed.place, advice)


def _or_partial(symbol: Symbol) -> str:
    if symbol.partial:
        return "."
    return f".\nIf `{symbol}` need not always have a result, mark it {{partial}}."
