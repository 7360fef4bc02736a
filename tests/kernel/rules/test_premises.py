"""Every rule takes just the premises that it names, and owes just what they owe."""

import importlib
import inspect
import pkgutil
from types import SimpleNamespace

import attrs
import pytest

import asfpy.kernel.rules
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim as C
from asfpy.kernel.confluence.cases import Joins
from asfpy.kernel.confluence.proofs import JoinablePairs
from asfpy.kernel.facts import Fact, Obligation, assume
from asfpy.kernel.induction.definitions import with_trust
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import (
    axioms,
    confluence,
    coverage,
    induction,
    normalisation,
    overlaps,
    termination,
    theorem,
)
from asfpy.kernel.rules import ground_confluence as ground
from asfpy.terms.axiom import Axiom, OwedAxiom
from asfpy.terms.digest import digest
from tests.kernel.builders import (
    altered,
    cover,
    denied,
    extension,
    granted,
    reduction,
    system,
    terms,
)
from tests.kernel.induction.scripts import begin, define, law, lemma, named, safe

WEAK, STRONG, GROUND = C.WEAKLY_NORMALISING, C.STRONGLY_NORMALISING, C.GROUND_CONFLUENT
VALUES = "0, s(0)"


def layered(own):
    found = extension(own, "g(x) = x")
    return found, Layer(found.system, found.parts)


EXTENSION, LAYER = layered("f(x) = g(x)")
SYSTEM, (IMPORT,) = LAYER.system, LAYER.imports
OWING = attrs.evolve(EXTENSION, owed=(OwedAxiom(Axiom(*terms("x, x")), "P"),))
REPEATING = system("f(x, x) = 0")
_, GUARDED = layered("f(x) = 0; f(x) = 0 when g(x) = 0")
_, OVERLAPPING = layered("a = 0; a = g(0); b = 0; b = g(0)")


def here(*claims):
    return [granted(claim, SYSTEM, VALUES) for claim in claims]


def below(claim):
    return [granted(claim, IMPORT, VALUES if claim is C.VALUES else "")]


def local(layer):
    return granted(C.COVERED, layer, VALUES), granted(C.RECURSION_ENDS, layer)


def trusting():
    theory = begin(LAYER)
    theory = define(with_trust(theory, named(theory, "g")), "f")
    return safe(lemma(theory, "x = x"), "x = x")


def answers():
    return [(*below(C.SOUND), *below(C.VALUES))]


THEORY = trusting()
#: For each rule the claim that it settles, and arguments of which it needs every premise.
USES = {
    axioms.satisfied: (C.AXIOMS, OWING, *here(C.VALUES)),
    confluence.confluent_by_exclusion: (
        C.CONFLUENT,
        REPEATING,
        *(granted(claim, REPEATING) for claim in (C.EXCLUSIVE_OVERLAPS, C.TERMINATING)),
    ),
    confluence.confluent_by_orthogonality: (C.CONFLUENT, SYSTEM, *here(C.WEAKLY_ORTHOGONAL)),
    confluence.confluent_by_newman: (C.CONFLUENT, SYSTEM, JoinablePairs(()), *here(C.TERMINATING)),
    confluence.confluent_modulo_laws: (C.CONFLUENT, SYSTEM, *here(C.TERMINATING)),
    coverage.values: (C.VALUES, LAYER, cover(), below(C.VALUES)),
    coverage.covered: (C.COVERED, GUARDED, cover(), below(C.VALUES), below(C.EVALUATES)),
    coverage.values_by_cover: (C.VALUES, LAYER, granted(C.COVERED, LAYER)),
    ground.sound: (
        C.SOUND,
        OVERLAPPING,
        cover(),
        *local(OVERLAPPING),
        {OVERLAPPING.pairs[0]: Joins(reduction(IMPORT, "g(0) > 0")[1], ())},
        granted(C.TERMINATING, OVERLAPPING.system),
        below(C.SOUND),
        granted(GROUND, OVERLAPPING.system),
    ),
    ground.sound_if_semicomplete: (C.SOUND, SYSTEM, *here(WEAK, GROUND)),
    ground.ground_confluent: (GROUND, SYSTEM, *here(C.SOUND)),
    ground.ground_confluent_by_model: (GROUND, SYSTEM, *here(C.SEPARATED, WEAK)),
    induction.holds: (C.LAW, THEORY, law("x = x"), (), answers()),
    induction.satisfied: (C.AXIOMS, OWING, THEORY, *here(C.VALUES), answers()),
    induction.of_closed_terms: (WEAK, WEAK, THEORY, answers()),
    induction.evaluating: (
        C.EVALUATES,
        THEORY,
        induction.of_closed_terms(WEAK, THEORY, answers()),
        below(C.EVALUATES),
    ),
    normalisation.normalising: (WEAK, WEAK, LAYER, *local(LAYER), below(WEAK)),
    normalisation.normalising_in_sight: (WEAK, SYSTEM, *here(C.FINITE)),
    normalisation.evaluates_if_complete: (C.EVALUATES, SYSTEM, *here(STRONG, GROUND)),
    normalisation.finite_by_termination: (C.FINITE, SYSTEM, *here(C.TERMINATING)),
    normalisation.finite_by_orthogonality: (
        C.FINITE,
        SYSTEM,
        *here(C.EVALUATES, C.ALMOST_ORTHOGONAL),
    ),
    overlaps.by_overlaps: (C.REGULAR, C.REGULAR, LAYER, below(C.REGULAR)),
    termination.terminating_by_layers: (
        C.TERMINATING,
        LAYER,
        granted(C.RECURSION_ENDS, LAYER),
        *here(C.ALMOST_ORTHOGONAL),
        below(C.TERMINATING),
    ),
    theorem.sufficiently_complete: (C.SUFFICIENTLY_COMPLETE, EXTENSION, *here(C.VALUES, WEAK)),
    theorem.conservative: (C.CONSERVATIVE, EXTENSION, *here(C.CONFLUENT)),
    theorem.finite_calls: (C.FINITE_CALLS, EXTENSION, *here(C.FINITE)),
    theorem.both: (C.COMPLETE, C.COMPLETE, EXTENSION, *here(STRONG, GROUND)),
    theorem.by_consequence: (STRONG, STRONG, EXTENSION, denied(WEAK, SYSTEM)),
    theorem.inherited: (WEAK, WEAK, LAYER, denied(WEAK, IMPORT)),
    theorem.endless_call: (C.FINITE_CALLS, EXTENSION, SYSTEM, denied(C.FINITE, SYSTEM)),
}
each_rule = pytest.mark.parametrize("rule", USES, ids=lambda rule: rule.__name__)


def premises(arguments):
    if isinstance(arguments, Fact):
        return [arguments]
    return (
        [p for item in arguments for p in premises(item)]
        if type(arguments) in (list, tuple)
        else []
    )


def replaced(arguments, old, new):
    if type(arguments) in (list, tuple):
        return type(arguments)(replaced(item, old, new) for item in arguments)
    return new if arguments is old else arguments


def test_no_rule_is_left_out():
    package = asfpy.kernel.rules
    files = (f"{package.__name__}.{file.name}" for file in pkgutil.iter_modules(package.__path__))
    found = (f for file in files for f in vars(importlib.import_module(file)).values())
    own = (f for f in found if inspect.isfunction(f) and f.__module__.startswith(package.__name__))
    types = {f: f.__annotations__ for f in own if f.__annotations__["return"] is Fact}
    assert set(USES) == {f for f in types if "Fact | None" in str(types[f])}


@each_rule
def test_the_conclusion(rule):
    claim, *arguments = USES[rule]
    given = next(item for item in arguments if not isinstance(item, C))
    if given in (EXTENSION, OWING):
        given = given.subject(claim)
    elif claim is C.LAW:
        given = induction.Law(SYSTEM, arguments[1])
    elif claim is not C.COVERED:
        given = getattr(given, "system", given)
    fact, first = rule(*arguments), premises(arguments)[0]
    assert (fact.claim, fact.subject, fact.given) == (claim, digest(given), ())
    assert (fact.holds, fact.witness) == (first.holds, first.witness)


@each_rule
@pytest.mark.parametrize(
    "spoil",
    [
        lambda fact: None,
        lambda fact: altered(fact, claim=C.TRIVIAL_OVERLAPS),
        lambda fact: altered(fact, subject=digest(system("a = a"))),
        lambda fact: altered(fact, holds=not fact.holds),
        lambda fact: SimpleNamespace(**{name: getattr(fact, name) for name in Fact.__slots__}),
    ],
    ids=["none", "another claim", "another system", "the opposite", "a look-alike"],
)
def test_a_wrong_premise_is_refused(rule, spoil):
    arguments = USES[rule][1:]
    for premise in premises(arguments):
        with pytest.raises(InvalidCertificate):
            rule(*replaced(arguments, premise, spoil(premise)))


@pytest.mark.parametrize("rule", [rule for rule in USES if list in map(type, USES[rule])])
def test_each_import_needs_a_premise(rule):
    arguments = USES[rule][1:]
    for imports in (item for item in arguments if type(item) is list):
        with pytest.raises(InvalidCertificate):
            rule(*([] if item is imports else item for item in arguments))


SEMICOMPLETE = {WEAK, GROUND}
SUPPOSED = {
    C.SUFFICIENTLY_COMPLETE: SEMICOMPLETE,
    C.CONSERVATIVE: SEMICOMPLETE,
    C.FINITE_CALLS: {*SEMICOMPLETE, STRONG},
    C.STRONGLY_NORMAL_EXTENSION: {*SEMICOMPLETE, STRONG},
}
STRONGLY_NORMAL = (
    *(C.STRONGLY_NORMAL_EXTENSION,) * 2,
    EXTENSION,
    *(granted(claim, EXTENSION) for claim in (C.NORMAL_EXTENSION, C.FINITE_CALLS)),
)


@pytest.mark.parametrize(
    ("rule", "use"),
    [
        *((rule, use) for rule, use in USES.items() if premises(use)[0].holds),
        (theorem.both, STRONGLY_NORMAL),
    ],
)
def test_all_is_owed_but_what_the_claim_supposes_of_imports(rule, use):
    claim, *arguments = use
    debts = [Obligation("M", c, digest(subject)) for c in C for subject in (SYSTEM, IMPORT)]
    supposed = [Obligation("M", c, digest(IMPORT)) for c in SUPPOSED.get(claim, ())]
    for premise in premises(arguments):
        fact = rule(*replaced(arguments, premise, altered(premise, given=tuple(debts))))
        assert list(fact.given) == [debt for debt in debts if debt not in supposed]


def test_debts_are_added_up_and_listed_once():
    strong, unique = assume(STRONG, SYSTEM), assume(GROUND, SYSTEM)
    evaluates = normalisation.evaluates_if_complete(SYSTEM, strong, unique)
    assert evaluates.given == (*strong.given, *unique.given)
    again = normalisation.evaluates_if_complete(SYSTEM, strong, altered(unique, given=strong.given))
    assert again.given == strong.given
