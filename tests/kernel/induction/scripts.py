"""Theories and proofs in a line. No prover has a hand in them, so nothing is tested first.

A script is a list of steps. Each is taken in all the goals that simplification does not close.
"""

import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.induction import definitions
from asfpy.kernel.induction.definitions import Definition, Measure
from asfpy.kernel.induction.goals import Goal
from asfpy.kernel.induction.proofs import Proof, Simplify, Split, Use, subgoals, with_lemma
from asfpy.kernel.induction.theory import start
from asfpy.kernel.layer import Layer
from asfpy.terms.axiom import Axiom
from asfpy.terms.structure import general, variables
from tests.kernel.builders import conditions, granted, layer, term, terms

PLUS = "plus(0, y) = y; plus(s(x), y) = s(plus(x, y))"


def refusal(match=None):
    return pytest.raises(InvalidCertificate, match=match)


def begin(own="", *imports, **options):
    found = own if isinstance(own, Layer) else layer(own, *imports, **options)
    return start(found, found.system.constructors - found.system.partial)


def named(theory, names):
    by_name = {f.name: f for f in theory.system.symbols}
    return tuple(by_name[name] for name in names.split())


def law(text):
    sides, _, when = text.partition(" when ")
    return Axiom(*terms(sides.replace("=", ",")), conditions(when))


def split(text):
    return Split(conditions(text)[0] if "=" in text else term(text))


def split_first(goal):
    return Split(goal.variables[0])


def use(text, side=None, **values):
    return Use(law(text), tuple((term(x), term(t)) for x, t in values.items()), side=side)


def hypothesis(choose):
    """The latest. `choose` gives the values of its general variables, by their names."""

    def step(goal):
        known, values = goal.hypotheses[0].law, choose(goal)
        own = (x for x in variables(*known.terms) if x.name[1:] in values)
        return Use(known, tuple((x, values[x.name[1:]]) for x in own))

    return step


def proof(theory, goal, script=()):
    if not script or not subgoals(theory, goal, Simplify()):
        return Proof(goal, Simplify(), theory)
    step = script[0](goal) if callable(script[0]) else script[0]
    below = (proof(theory, part, script[1:]) for part in subgoals(theory, goal, step))
    return Proof(goal, step, theory, tuple(below))


def lemma(theory, stated, *script):
    stated = law(stated) if isinstance(stated, str) else stated
    return with_lemma(theory, stated, proof(theory, Goal.of(stated), script))


def safe(theory, stated, *script):
    stated = law(stated) if isinstance(stated, str) else stated
    proofs = [proof(theory, goal, script) for goal in definitions.safety(theory, stated)]
    return definitions.with_safety(theory, stated, proofs)


def define(theory, names, *script, measure=None, ending=None, group=None):
    """By default, the measure is the size of the first argument."""
    heads = named(theory, names)
    paths, goals = definitions.calls_of(theory, heads)
    calls = list(definitions.each_call(paths))
    if calls and not ending:
        by = {f: measure or theory.domain.size_of(general(f).args[0]) for f in heads}
        ending = Measure({f: (by[f],) for f in heads}, (0,) * len(calls))
        for f, path, call in calls:
            goals += definitions.decrease(theory, path, by[f], call, by[call.symbol], strict=True)
    definition = Definition(named(theory, group or names), heads, ending, theory)
    return definitions.with_definition(
        theory, definition, [proof(theory, g, script) for g in goals]
    )


def defined(theory, names):
    """One after another."""
    for name in names.split():
        theory = define(theory, name)
    return theory


def helpers(theory, names):
    for f in named(theory, names):
        theory = definitions.with_helper(theory, f)
    return theory


def settled(theory, rule, *script):
    stated = definitions.law_of(rule)
    return definitions.with_equation(safe(lemma(theory, stated, *script), stated), rule)


def sound(theory, values="0, s(0)"):
    imports = theory.domain.layer.imports
    return [(granted(Claim.SOUND, i), granted(Claim.VALUES, i, values)) for i in imports]
