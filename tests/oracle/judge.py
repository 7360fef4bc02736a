"""Holding verdicts to what the terms do. Only a certain contradiction is reported."""

import functools
import random
from typing import NamedTuple

from tests.oracle.flatten import flatten_all
from tests.oracle.laws import Laws
from tests.oracle.modules import LIBRARY
from tests.oracle.properties import World, both, either, irregular
from tests.oracle.rewriter import is_open
from tests.oracle.samples import (
    combinations,
    instances,
    lawful,
    small_terms,
    start_terms,
    table,
    tables_for,
)
from tests.oracle.terms import heads, is_injection, show, substitute
from tests.oracle.witnesses import UnreadableError, assumptions, read

#: What a proof of each of these takes for granted about every module below.
HYPOTHESES = dict.fromkeys(["sufficiently-complete", "conservative"], "semicomplete")
HYPOTHESES |= {"normal-extension": "semicomplete", "strongly-normal-extension": "complete"}
HELD, UNSURE, EXCUSED, CONTRADICTED = "held", "unsure", "excused", "contradicted"


class Claim(NamedTuple):
    verdict: str
    witness: str = ""
    given: tuple = ()
    detail: str = ""
    origin: str = ""


class Judge:
    """`claims` has a Claim for each pair of a module and a property."""

    def __init__(self, modules, claims):
        self.flats, self.claims = flatten_all(modules), claims
        self.survey = functools.cache(self._survey)

    def rule_on(self, module, name):
        """One of the four rulings, and the term that a contradiction rests on."""
        claim = self.claims[module, name]
        if claim.verdict == "refuted":
            answer = self._refutes(module, name, claim)
            return {True: HELD, None: UNSURE, False: CONTRADICTED}[answer], claim.witness
        term = self.survey(module, False)[0].get(name)
        if term is None:
            return HELD, ""
        needs = [tuple(obligation.split(": ")) for obligation in claim.given]
        if name in HYPOTHESES:
            needs += [(below, HYPOTHESES[name]) for below in sorted(self.flats[module].below)]
        return CONTRADICTED if all(self._stands(*need) for need in needs) else EXCUSED, show(term)

    def _stands(self, module, name):
        """Whether an obligation has no counterexample and no doubt, even on a harder look."""
        if module in LIBRARY:
            return True
        claim = self.claims.get((module, name), Claim("unknown"))
        if module not in self.flats or (
            claim.verdict == "refuted" and self._refutes(module, name, claim) is not False
        ):
            return False
        surveys = (self.survey(module, thorough) for thorough in (False, True))
        return not any(name in found or (name in doubts) for found, doubts in surveys)

    def _survey(self, module, thorough):
        """A counterexample to each property that has one, and the properties left in doubt."""
        flat, rng = self.flats[module], random.Random(0)
        found, doubts = {"regular": term} if (term := irregular(flat.rules)) else {}, set()
        actuals = self._actuals(flat, rng, {})[: 12 if thorough else 4]
        effort = 8 if thorough else 2 if actuals[1:] else 3
        for tables in actuals:
            world, unsettled = World(flat, tables), 0
            values, others = small_terms(rng, world, effort)
            for sort, law in flat.owed:
                for chosen in instances(law, list(filter(world.is_built, values[sort]))[:6]):
                    if answer := world.rewriter.breaks(law, chosen):
                        found.setdefault("axioms", substitute(law.left, chosen))
                    elif answer is None:
                        doubts.add("axioms")
            for term in start_terms(rng, world, effort, values, others):
                if unsettled > 12 and world.laws.operators and not thorough:
                    break  # The rest are larger, and a bag has very many parts.
                # Where reductions run away, more of the same is slow and tells nothing new.
                usual = 30 if world.laws.operators else 80
                limit = 12 if unsettled > 3 else 1500 if thorough else usual
                faults = world.faults(term, limit)
                if world.laws.occur(term) and world.rewriter.is_overlap(term):
                    found.setdefault("regular", term)
                unsettled += faults["confluent"] is None or faults["terminating"] is None
                for name, answer in faults.items():
                    if answer:
                        found.setdefault(name, term)
                    elif answer is None and thorough and self._counts(world, name, term):
                        doubts.add(name)
        return found, doubts if actuals else {name for _, name in self.claims}

    @staticmethod
    def _counts(world, name, term):
        return name in ("terminating", "confluent") or world.is_closed(term)

    @staticmethod
    def _actuals(flat, rng, assumed, named=None):
        """For a witness, which has `named` heads, a formal may also be left as a constructor."""
        free = named is not None
        formals = [d for d in flat.functions() if d.formal]
        pools = [
            [assumed[d.name]]
            if d.name in assumed
            else [None] * (free and flat.names[d.result].formal) + tables_for(flat, d)
            for d in formals
        ]
        choices = combinations(rng, pools, 100)
        if not free:
            rng.shuffle(choices)
        every = ({d.name: t for d, t in zip(formals, c, strict=True) if t} for c in choices)
        return [tables for tables in every if lawful(flat, tables, named)]

    def _refutes(self, module, name, claim):
        flat = self.flats[module]
        if name == "regular":
            # The rules of `if` overlap with an equation on a truth value, if they count at all.
            truth = any(rule.left in (("true",), ("false",)) for rule in flat.rules)
            # Overlaps modulo laws are found only in samples, so none may be ruled out.
            doubt = truth or Laws(flat.names).occur(*(rule.left for rule in flat.rules))
            found = "regular" in self.survey(module, False)[0]
            return either(found, None if doubt else False)
        answer = self._shows(flat, name, claim)
        source = self.flats.get(claim.origin)
        if answer or source is None:
            return answer
        # An inherited witness is in the names of its origin, which may have changed on the way.
        theirs = {n: d for n, d in flat.names.items() if d.origin in (source.name, *source.below)}
        return answer if theirs == source.names else self._shows(source, name, claim)

    def _shows(self, flat, name, claim):
        try:
            term, assumed = read(claim.witness, flat), assumptions(claim.detail, flat)
        except UnreadableError:
            return None
        named = heads(term, *(t for rows in assumed.values() for xs, y in rows for t in (*xs, y)))
        assumed = {formal: table(rows) for formal, rows in assumed.items()}
        if lawful(flat, assumed, named) is False:
            return False
        actuals = self._actuals(flat, random.Random(0), assumed, named)
        answer = False if actuals else None
        for tables in actuals:
            world = World(flat, tables)
            if name == "axioms":
                answer = either(answer, _breaks_axiom(world, term))
            else:
                answer = either(answer, world.faults(term, 300, witness=True)[name])
            if answer is not False:
                break
        # The text does not say whether a variable stands under an injection.
        unclear = is_open(term) and any(map(is_injection, flat.names))
        return either(answer, None if unclear else False)


def _breaks_axiom(world, term):
    """Whether the term is the left side of a false instance of an axiom that is owed."""
    values, answer = small_terms(random.Random(0), world, 5)[0], False
    for sort, law in world.flat.owed:
        for fixed in world.laws.matches(law.left, world.laws.standard(term)):
            closed = both(*map(world.is_closed, fixed.values()))
            for chosen in instances(law, values[sort][:12] or [("?",)], fixed):
                # A variable that only a condition has may need a larger value than these.
                doubt = None if len(chosen) > len(fixed) else False
                answer = either(answer, both(closed, world.rewriter.breaks(law, chosen)), doubt)
    return answer
