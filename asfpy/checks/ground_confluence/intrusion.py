"""Own equations that rewrite a normal form of the base, against condition (ii).

Only a left side that holds no new symbol can. One that holds a new constructor and no other new
symbol is an equation of that constructor, and so is part of the base.
"""

import itertools
from collections.abc import Sequence

from asfpy.checks.bounded import CASE_STEPS, Bench, Tally
from asfpy.checks.normalisation.trials import is_in_base
from asfpy.checks.refutations import by_collapse
from asfpy.checks.scope import Scope, located
from asfpy.checks.verdict import Finding, Verdict
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.moves import Move, end_of
from asfpy.kernel.normal_forms import is_normal, validate_normal_form
from asfpy.provers.counterexamples.witnesses import reduction
from asfpy.provers.missing_cases.reducibility import Reducibility
from asfpy.resources.budget import Exhausted
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import rewrite_at
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import symbols
from asfpy.terms.term import Term

_LIMITS = Limits(max_steps=CASE_STEPS)


def examine_intrusion(scope: Scope) -> Finding | None:
    """None if it is proved that no own equation rewrites a normal form of the base."""
    old = [
        rule
        for rule in scope.layer.rules
        if rule not in scope.unit.base.rules_of.get(rule.left.symbol, ())
        and not rule.derived
        and all(s in scope.imported or s.role is Role.LITERAL for s in symbols(rule.left))
    ]
    leads = _leads(scope, old) if old else {}
    if not leads:
        return None
    tally, bench = Tally(), Bench(scope, scope.layer)
    doubt = None
    for rule, least in leads.items():
        for term in itertools.chain([least] if least else [], bench.instances(rule.left)):
            tally.count(term, True)
            if finding := _collapse(scope, rule, term):
                if finding.refuted:
                    return finding
                doubt = doubt or finding
                break
    return doubt or tally.finding()


def _leads(scope: Scope, rules: Sequence[Rule]) -> dict[Rule, Term | None]:
    """The rules that may rewrite a normal form of the base, each with the least such term."""
    base, constructors = scope.unit.base, scope.constructors
    new = [s for s in scope.system.visible if s in constructors and s not in scope.imported]
    try:
        old = Reducibility(base, base.visible, base.rules_of, constructors, scope.share(0.3))
        wider = Reducibility(
            base, (*old.values, *new), base.rules_of, constructors, scope.share(0.3)
        )
        found = {}
        for rule in rules:
            least = old.irreducible_instance(rule.left)
            if constructors.issuperset(symbols(rule.left)):
                least = least or wider.irreducible_instance(rule.left)
            if least:
                found[rule] = least
        return dict(found)
    except (Exhausted, InvalidCertificate):
        return dict.fromkeys(rules)


def _collapse(scope: Scope, rule: Rule, term: Term) -> Finding | None:
    system = scope.system
    found = symbols(term)
    is_old = scope.imported.issuperset(s for s in found if s.role is not Role.LITERAL)
    if not (is_old or scope.constructors.issuperset(found)) or not is_normal(scope.unit.base, term):
        return None
    try:
        reduct = rewrite_at(system, rule, term, (), _LIMITS)
    except LimitError:
        return None
    if reduct is None:
        return None
    rest = reduction(system, reduct, _LIMITS)
    if rest is not None:
        moves = (Move(rule, (), reduct), *rest)
        in_base = all(is_in_base(scope, symbol) for symbol in symbols(end_of(term, moves)))
        if in_base and scope.accepts(validate_normal_form, system, term, moves):
            return by_collapse(scope, system, term, moves)
    detail = f"a normal form of the imports, which {located(rule)} rewrites, but not to another"
    return Finding(Verdict.UNKNOWN, "new equation on old terms", scope.witness(term), (), detail)
