"""Proofs: trees of steps, each of which reduces a goal to others. The docstrings are the rules."""

from collections.abc import Iterator, Sequence
from typing import assert_never

import attrs

from asfpy.kernel.certificates import require
from asfpy.kernel.induction.cases import cases
from asfpy.kernel.induction.defaults import narrowed
from asfpy.kernel.induction.goals import GENERAL, NO, YES, Goal, Hypothesis, denied
from asfpy.kernel.induction.simplifier import Blocker, Simplifier
from asfpy.kernel.induction.theory import Theory, advance, genuine
from asfpy.kernel.small_models import Rows, always, implication
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition
from asfpy.terms.structure import fold, general, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, rebuild

_ROUNDS = 12


@attrs.frozen
class Simplify:
    """Equals replace equals. A goal goes if its sides are equal, or its conditions cannot hold."""


@attrs.frozen
class Split:
    """One of the `cases` holds."""

    subject: Blocker
    last: bool = False


@attrs.frozen
class Narrow:
    """A call matches an equation in one of the ways that are `narrowed`, or its default applies."""

    call: App


@attrs.frozen
class Induct:
    """The goal may be assumed wherever `variable` has a proper part of its value."""

    variable: Var


@attrs.frozen
class Recurse:
    """It may be assumed for the calls that some call makes, as these end."""

    call: App


@attrs.frozen
class Use:
    """An instance of a lemma or a hypothesis holds if its conditions do.

    It becomes a condition, or with a `side`, its left is replaced by its right in that side.
    """

    law: Axiom
    values: tuple[tuple[Var, Term], ...]
    backwards: bool = False
    side: int | None = None


@attrs.frozen
class SmallModels:
    """Some of the conditions give the goal, or cannot hold, however a few values compare."""

    conditions: tuple[Condition, ...]
    concludes: bool


Step = Simplify | Split | Narrow | Induct | Recurse | Use | SmallModels


@attrs.frozen(eq=False)
class Proof:
    goal: Goal
    step: Step
    #: What was known when the step was taken.
    theory: Theory
    below: tuple["Proof", ...] = ()


def validate_proof(theory: Theory, goal: Goal, proof: Proof) -> None:
    waiting = [(goal, proof)]
    for goal, proof in waiting:
        require(proof.goal == goal, "a proof is of another goal")
        require(genuine(theory).extends(proof.theory), "a proof uses what is not yet known")
        left = subgoals(proof.theory, goal, proof.step)
        require(len(left) == len(proof.below), "a case is left open")
        waiting += zip(left, proof.below, strict=True)


def with_lemma(theory: Theory, law: Axiom, proof: Proof) -> Theory:
    theory.domain.require_well_formed(*law.terms)
    equations = (Condition(law.left, law.right), *law.conditions)
    require(all(c.left.sort is c.right.sort for c in equations), "the sides have two sorts")
    require(all(not x.name.startswith(GENERAL) for x in variables(*law.terms)), "a name is taken")
    validate_proof(theory, Goal.of(law), proof)
    return advance(theory, lemmas=theory.lemmas | {law})


def with_rewrite(theory: Theory, law: Axiom) -> Theory:
    """The simplifier may use a lemma, in either direction."""
    flipped = attrs.evolve(law, left=law.right, right=law.left)
    require(law in theory.lemmas or flipped in theory.lemmas, "the law is no lemma")
    require(isinstance(law.left, App), "a variable is rewritten")
    require(set(variables(law.right)) <= set(variables(*law.terms[:-1])), "a variable has no value")
    assert isinstance(law.left, App)
    root = law.left.symbol
    return advance(
        theory, rewrites={**theory.rewrites, root: (*theory.rewrites.get(root, ()), law)}
    )


def subgoals(theory: Theory, goal: Goal, step: Step) -> list[Goal]:
    match step:
        case Simplify():
            return simplified(theory, goal)[0]
        case Split(subject, last):
            terms = (subject.left, subject.right) if isinstance(subject, Condition) else (subject,)
            _require_in_scope(theory, goal, *terms)
            require(terms[0].sort is terms[-1].sort, "the sides have two sorts")
            return [
                attrs.evolve(goal.assuming(*case.conditions), normal=goal.normal + case.normal)
                for case in cases(theory.domain, subject, goal.variables, last=last)
            ]
        case Narrow(call):
            _require_in_scope(theory, goal, call)
            return narrowed(theory, goal, call)
        case Induct(x):
            require(x in _free_variables(goal), "the goal has no such variable")
            law = _generalised(goal, {})
            return [
                attrs.evolve(goal, hypotheses=(Hypothesis(law, _general(x), x), *goal.hypotheses))
            ]
        case Recurse(call):
            return list(_along(theory, goal, call))
        case Use():
            return list(_using(theory, goal, step))
        case SmallModels(conditions, concludes):
            require(set(conditions) <= set(goal.conditions), "a condition is not the goal's")
            rows = implication(conditions, *[Condition(goal.left, goal.right)] * concludes)
            rows = _evaluable(theory, rows)
            require(always(theory.system, theory.domain.values, rows), "a small model is left")
            return []
    assert_never(step)


def _evaluable(theory: Theory, rows: Rows) -> Rows:
    """With a variable for each call on which evaluation and the model may disagree."""
    unknowns: dict[Term, Var] = {}

    def kept(node: Term, below: list[Term]) -> Term:
        if isinstance(node, Var):
            return node
        f = node.symbol
        is_given = theory.domain.is_built_in(f) and f in theory.system.symbols
        if is_given or (theory.is_total(f) and f not in theory.trusted):
            return rebuild(node, f, tuple(below))
        return unknowns.setdefault(node, Var(f"{GENERAL}{len(unknowns)}", node.sort))

    return [[c.map(lambda term: fold(term, kept)) for c in row] for row in rows]


def _require_in_scope(theory: Theory, goal: Goal, *terms: Term) -> None:
    require(set(variables(*terms)) <= set(goal.variables), "a variable is not the goal's")
    theory.domain.require_well_formed(*terms)


def _free_variables(goal: Goal) -> list[Var]:
    """Those that an induction may vary: nothing but the goal's own conditions speaks of them."""
    fixed = Goal(YES, YES, (), goal.hypotheses, goal.normal).variables
    return [x for x in goal.variables if x not in fixed]


def _general(x: Var) -> Var:
    return Var(GENERAL + x.name, x.sort)


def _generalised(goal: Goal, chosen: dict[Var, Term]) -> Axiom:
    values = {x: _general(x) for x in _free_variables(goal)} | chosen
    return goal.law.map(lambda term: substitute(term, values))


def _along(theory: Theory, goal: Goal, call: App) -> Iterator[Goal]:
    require(call.symbol in theory.paths, f"{call.symbol} is not known to end")
    _require_in_scope(theory, goal, call)
    own, free, given = list(goal.variables), _free_variables(goal), list[Var]()
    for arg in call.args:  # Any other argument is given a name.
        if isinstance(arg, Var) and arg in free and arg not in given:
            given.append(arg)
        else:
            given += theory.domain.new_variables([arg.sort], own)
            own, goal = [*own, given[-1]], goal.assuming(Condition(given[-1], arg))
    for path in theory.paths[call.symbol]:
        names: dict[Term, Term] = dict(zip(general(call.symbol).args, given, strict=True))
        case = Goal(YES, NO, path.conditions, (), path.normal)
        new = [x for x in case.variables if x not in names]
        names |= zip(new, theory.domain.new_variables((x.sort for x in new), own), strict=True)
        renaming = {x: term for x, term in names.items() if isinstance(x, Var)}
        case = case.instance(renaming)
        laws = (
            _generalised(
                goal, {x: substitute(t, renaming) for x, t in zip(given, c.args, strict=True)}
            )
            for c in dict.fromkeys(path.calls)
        )
        conditions = case.conditions + goal.conditions
        hypotheses = (*map(Hypothesis, laws), *goal.hypotheses)
        yield Goal(goal.left, goal.right, conditions, hypotheses, case.normal + goal.normal)


def smaller(theory: Theory, goal: Goal, bound: Term) -> list[Term]:
    """Terms whose values are surely proper parts of that of `bound`."""
    if isinstance(bound, Var) or not (theory.domain.is_rigid(bound.symbol) or bound in goal.normal):
        return []
    parts = list(bound.args)
    if parts[2:] and bound.symbol.assoc and bound.symbol in theory.system.rules_of:
        return []  # Only the value of all but one element is known to be normal, not their list.
    if bound.symbol.has_laws:  # What is left out must be no operator's unit: those weigh nothing.
        units = {App(f.unit) for f in theory.system.operators if f.unit}
        is_solid = [
            isinstance(t, App)
            and t not in units
            and (t.symbol in theory.domain.free or t in goal.normal)
            for t in parts
        ]
        is_solid = [solid or not bound.symbol.unit for solid in is_solid]
        kept = [[*parts[:i], *parts[i + 1 :]] for i, solid in enumerate(is_solid) if solid]
        rests = [App(bound.symbol, tuple(rest)) if bound.symbol.assoc else rest[0] for rest in kept]
        return [*rests, *(part for t in parts for part in smaller(theory, goal, t))]
    return [part for t in parts for part in (t, *smaller(theory, goal, t))]


def _using(theory: Theory, goal: Goal, step: Use) -> Iterator[Goal]:
    values = dict(step.values)
    require(all(x.sort is t.sort for x, t in values.items()), "a value is ill-sorted")
    _require_in_scope(theory, goal, *values.values())
    unknowns = set(variables(*step.law.terms))
    if step.law not in theory.lemmas or not values.keys() >= unknowns:
        unknowns = {x for x in unknowns if x.name.startswith(GENERAL)}
        usable = (
            h.law == step.law
            and not (
                h.variable
                and h.bound
                and values.get(h.variable) not in smaller(theory, goal, h.bound)
            )
            for h in goal.hypotheses
        )
        require(any(usable), "the law is neither a lemma nor a hypothesis for these values")
    require(values.keys() == unknowns, "a variable has no value, or is fixed")
    law = step.law.map(lambda term: substitute(term, values))
    for c in law.conditions:
        positive = attrs.evolve(goal, left=c.left, right=c.right)
        yield positive if c.positive else attrs.evolve(goal.assuming(denied(c)), left=YES, right=NO)
    old, new = (law.right, law.left) if step.backwards else (law.left, law.right)
    if step.side is None:
        yield goal.assuming(Condition(old, new))
    elif step.side:
        yield attrs.evolve(goal, right=replaced(goal.right, old, new))
    else:
        yield attrs.evolve(goal, left=replaced(goal.left, old, new))


def replaced(term: Term, old: Term, new: Term) -> Term:
    def combine(node: Term, below: list[Term]) -> Term:
        if node == old:
            return new
        return node if isinstance(node, Var) else rebuild(node, node.symbol, tuple(below))

    return fold(term, combine)


def simplified(theory: Theory, goal: Goal) -> tuple[list[Goal], Simplifier]:
    """Each condition is simplified by those before it, and then all are in the other order."""
    used: dict[object, None] = {}
    for turn in range(_ROUNDS):
        simplifier = Simplifier(theory, goal.conditions[:: -1 if turn else 1], goal.normal)
        simplifier.used = used = used | simplifier.used  # type: ignore[assignment]
        if simplifier.is_absurd:
            return [], simplifier
        conditions = tuple(simplifier.conditions[:: -1 if turn else 1])
        is_stable = len(conditions) < 2 or (turn and conditions == goal.conditions)
        goal = attrs.evolve(goal, conditions=conditions)
        if (solved := _solved(goal)) != goal:
            goal = solved
        elif is_stable:
            break
    left, right = simplifier.normal(goal.left), simplifier.normal(goal.right)
    return [
        attrs.evolve(goal, left=a, right=b) for a, b in _open(simplifier, left, right)
    ], simplifier


def _solved(goal: Goal) -> Goal:
    """Without the variables that the conditions give a term."""
    while solution := next(filter(_is_solution, goal.conditions), None):
        assert isinstance(solution.left, Var)
        rest = tuple(c for c in goal.conditions if c is not solution)
        goal = attrs.evolve(goal, conditions=rest).instance({solution.left: solution.right})
    return goal


def _is_solution(c: Condition) -> bool:
    return c.positive and isinstance(c.left, Var) and c.left not in variables(c.right)


def _open(simplifier: Simplifier, left: Term, right: Term) -> Sequence[tuple[Term, Term]]:
    """Equations that together give this one."""
    if (known := simplifier.are_equal(left, right)) is not None:
        return [] if known else [(YES, NO)]
    if isinstance(left, App) and isinstance(right, App):
        if simplifier.is_data(left) and simplifier.is_data(right):
            pairs = simplifier.paired(left, right)
            return [part for pair in pairs for part in _open(simplifier, *pair)]
        is_equality = left.symbol.operation == "equal" and simplifier.domain.is_built_in(
            left.symbol
        )
        if is_equality and right.symbol is left.symbol.uses[0]:
            return _open(simplifier, *left.args)
    return [(left, right)]
