"""Proofs by induction, as a textbook would give them: the lemmas first, and then case by case."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence

from asfpy.explain.wording import WIDTH, indented, series
from asfpy.kernel.induction.definitions import Definition, Measure
from asfpy.kernel.induction.goals import GENERAL, NO, YES, Goal
from asfpy.kernel.induction.invariants import assuming, preservation
from asfpy.kernel.induction.proofs import (
    Induct,
    Narrow,
    Proof,
    Recurse,
    Simplify,
    Split,
    Use,
    simplified,
)
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import fold, general, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, rebuild

_MOST_LINES = 150


class Explainer:
    def __init__(self, notation: Notation, proofs: Mapping[Axiom, Proof]) -> None:
        self._notation, self._proofs = notation, proofs
        stated = (*notation.system.axioms, *notation.system.conjectures)
        self._labels = {law.bare: self._label(law) for law in stated}
        self._own = frozenset(notation.system.symbols)
        self._lemmas: dict[Axiom, str] = {}
        self._before: list[str] = []

    def proofs(self, proofs: Iterable[tuple[str, Proof]]) -> list[str]:
        """Each under its heading, after the lemmas that have not been shown yet."""
        self._before, lines = [], list[str]()
        for heading, proof in proofs:
            lines += self._block(heading, proof)
        return [*self._before, *lines]

    def of_law(self, law: Axiom, invariants: Sequence[Axiom]) -> list[str]:
        system, proofs = self._notation.system, self._proofs
        if law in proofs:
            return self.proofs([("Proof.", proofs[law])])
        if law in invariants:
            kept = preservation(system, invariants, invariants.index(law) + 1)
            parts = self.proofs((f"To show: {self.law(case)}", proofs[case]) for case in kept)
            return ["It is an invariant, which each visible function keeps.", *parts]
        if (weaker := assuming(system, invariants, law)) in proofs:
            heading = f"Proof, with the invariants {series(map(self.law, invariants))}."
            return self.proofs([(heading, proofs[weaker])])
        return ["It is an axiom."]

    def _block(self, heading: str, proof: Proof) -> list[str]:
        lines = list(self._steps(proof))
        more = [f"... and {len(lines) - _MOST_LINES} more lines"] * (len(lines) > _MOST_LINES)
        return [heading, *indented([*lines[:_MOST_LINES], *more])]

    def _label(self, law: Axiom | Rule) -> str:
        return f"[{law.tag}]" if law.module == self._notation.system.name else law.label

    def _cite(self, law: Axiom | Rule) -> str:
        if isinstance(law, Rule):
            return f"`{law.left.symbol}`" if law.derived else self._label(law)
        if law not in self._proofs and law not in self._labels:
            law = Axiom(law.right, law.left, law.conditions)
        if law in self._labels:
            return self._labels[law]
        if isinstance(step := self._proofs[law].step, Use) and all(x == t for x, t in step.values):
            return self._cite(step.law)  # It is only restated.
        if law not in self._lemmas:
            lines = self._block("", self._proofs[law])
            self._lemmas[law] = name = f"lemma {len(self._lemmas) + 1}"
            self._before += f"{name.capitalize()}. {self.law(law)}", *lines[1:]
        return self._lemmas[law]

    def _steps(self, proof: Proof) -> Iterator[str]:
        goal, below = proof.goal, proof.below
        match proof.step:
            case Simplify():
                yield from self._simplification(proof)
            case Split() | Narrow():
                for case in below:
                    added = case.goal.conditions[len(goal.conditions) :]
                    yield from self._case(added, case)
            case Induct(x):
                yield f"By induction on {x.name}."
                yield from self._steps(below[0])
            case Recurse(call):
                yield f"By induction along the calls of {self.term(call)}."
                for case in below:
                    count = len(case.goal.conditions) - len(goal.conditions)
                    yield from self._case(case.goal.conditions[:count], case)
            case Use(law) if law.left == YES and any(h.law == law for h in goal.hypotheses):
                yield "That is against the hypothesis."
            case Use(law, values):
                instance = law.map(lambda term: substitute(term, dict(values)))
                is_hypothesis = any(h.law == law for h in goal.hypotheses)
                source = "the hypothesis" if is_hypothesis else self._cite(law)
                yield f"By {source}, {self._equation(instance.left, instance.right)}."
                yield from self._steps(below[-1])
            case _:
                yield "That follows from the axioms."

    def _case(self, conditions: Sequence[Condition], proof: Proof) -> Iterator[str]:
        first, *rest = self._steps(proof)
        shown: list[Condition] = []
        for c in conditions:  # A value that is split again is shown whole.
            if (
                c.positive
                and isinstance(c.left, Var)
                and any(c.left in variables(d.right) for d in shown)
            ):
                shown = [
                    d.map(functools.partial(substitute, substitution={c.left: c.right}))
                    for d in shown
                ]
            else:
                shown.append(c)
        heading = f"Case {self._conditions(shown) or 'any'}:"
        yield from [heading, *indented([first, *rest])] if rest else [f"{heading} {first}"]

    def _simplification(self, proof: Proof) -> Iterator[str]:
        known = simplified(proof.theory, proof.goal)[1]
        by = f"By {series(sorted(map(self._cite, known.used)))}, " if known.used else ""
        if not proof.below:
            is_claim = proof.goal.right.closed and not proof.goal.right.sort.literals
            outcome = "it holds." if is_claim else "the sides are equal."
            outcome = "this case cannot arise." if known.is_absurd else outcome
            yield by + outcome if by else outcome.capitalize()
        for part in proof.below:
            if by or proof.below[1:]:
                left = f"it remains to show {self.law(part.goal.law)}."
                yield by + left if by else left[0].upper() + left[1:]
            yield from indented(self._steps(part), "  " * bool(proof.below[1:]))

    def definition(self, definition: Definition) -> Iterator[str]:
        """Why its recursion ends, if that takes a measure."""
        if isinstance(definition.ending, Measure):
            for f, terms in definition.ending.terms.items():
                measure = ", or else ".join(map(self.term, terms))
                yield f"Each recursive call of {self.term(general(f))} lowers {measure}."

    def law(self, law: Axiom | Goal) -> str:
        if (law.left, law.right) == (YES, NO):
            return f"that this cannot be: {self._conditions(law.conditions) or 'any case'}"
        conditions = f" when {self._conditions(law.conditions)}" * bool(law.conditions)
        return self._equation(law.left, law.right) + conditions

    def _conditions(self, conditions: Iterable[Condition]) -> str:
        return ", ".join(self._equation(c.left, c.right, c.positive) for c in conditions)

    def _equation(self, left: Term, right: Term, positive: bool = True) -> str:
        def is_test(term: Term) -> bool:
            return isinstance(term, App) and bool(term.symbol.operation and term.symbol.uses)

        if (
            isinstance(left, App)
            and isinstance(right, App)
            and is_test(left)
            and right.symbol in left.symbol.uses
        ):
            holds = (right.symbol is left.symbol.uses[0]) == positive
            return self.term(left) if holds else f"not ({self.term(left)})"
        sides = (f"({self.term(t)})" if is_test(t) else self.term(t) for t in (left, right))
        return (" = " if positive else " != ").join(sides)

    def term(self, term: Term) -> str:
        """What only the logic has is written here, and passed on as the name of a variable."""

        def show(part: Term) -> str:
            if isinstance(part, Var):
                return part.name
            return self._notation.show(part, sort=part.sort, limit=WIDTH)

        def node(part: Term, below: list[Term]) -> Term:
            if isinstance(part, Var):
                return Var(part.name.removeprefix(GENERAL), part.sort)
            f = part.symbol
            if f in self._own or (
                f.role is Role.LITERAL and f.result in self._notation.system.sorts
            ):
                return rebuild(part, f, tuple(below))
            texts = [show(arg) for arg in below]
            if f.name.startswith("_") and len(texts) == 2:
                return Var(f"({texts[0]} {f.name.strip('_')} {texts[1]})", f.result)
            if "_" in f.name and len(texts) == 1:
                return Var(f.name.replace("_", texts[0]), f.result)
            return Var(f"{f.name}({', '.join(texts)})" if texts else f.name, f.result)

        whole = fold(term, node)
        text = show(whole)
        return text[1:-1] if isinstance(whole, Var) and text.startswith("(") else text
