"""A rule refuses every feature that it does not name, and no feature goes unclassified."""

import functools
import operator

import attrs
import pytest

from asfpy.kernel.actuals import validate_sample
from asfpy.kernel.certificates import InvalidCertificate, NotCovered
from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.model import Separation
from asfpy.kernel.confluence.proofs import (
    Convergent,
    ConvergentModulo,
    Decreasing,
    DevelopmentClosed,
    JoinablePairs,
    Replaced,
    StronglyClosed,
)
from asfpy.kernel.extension import Extension
from asfpy.kernel.features import _OF_ROLES, features
from asfpy.kernel.features import Feature as F
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules import confluence, coverage, normalisation, overlaps, termination, theorem
from asfpy.kernel.rules import ground_confluence as ground
from asfpy.kernel.termination.proofs import Loop, TerminationProof
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.system import System
from tests.kernel.builders import cover, granted, representatives, rules, system, term

CLASSIFIED = {
    Role: "FUNCTION CONSTRUCTOR PARAMETER LITERAL PRIMITIVE TUPLE SPREAD IF",
    Sort: "name module components parameter literals bindings place",
    Symbol: "name arguments result module mixfix role operation uses value bindings origin"
    " place note partial memo assoc comm unit has_laws",
    Condition: "left right positive",
    Rule: "left right conditions module tag place derived default",
    System: "name sorts symbols rules hidden parameters priorities numerals model weights"
    " conjectures measures prefix_notation oriented",
}


@pytest.mark.parametrize("kind", CLASSIFIED)
def test_the_language_has_nothing_that_the_kernel_has_not_heard_of(kind):
    names = set(Role.__members__ if kind is Role else attrs.fields_dict(kind))
    assert names == set(CLASSIFIED[kind].split()), (
        f"{kind.__name__} has changed. If a new member bears on rewriting, classify it in "
        "asfpy/kernel/features.py, so that rules refuse it until they are taught it. "
        "Then list it here."
    )


def test_a_role_that_is_not_classified_is_covered_by_no_theorem(monkeypatch):
    monkeypatch.delitem(_OF_ROLES, Role.CONSTRUCTOR)
    assert features(system(), rules("unheard(0) = 0")) == F.OTHER


#: The least system with each feature.
SAMPLES = {
    F.REPEATED_VARIABLES: system("f(x, x) = 0"),
    F.NEW_VARIABLES: system("f(x) = y"),
    F.CONDITIONS: system("f(x) = 0 when x = 0"),
    F.ORIENTED_CONDITIONS: system("f(x) = 0 when x = 0", oriented=True),
    F.REDUCIBLE_TARGETS | F.ORIENTED_CONDITIONS: system(
        "f(x) = 0 when x = a; a = 0", oriented=True
    ),
    F.DEFAULTS: system("f(x) = 0 otherwise"),
    F.BUILT_INS: system("f(i) = g(add(i, i))"),
    F.BUILT_IN_OVERLAPS | F.BUILT_INS: system("f(add(i, j)) = 0"),
    F.PARAMETERS: system("f(x) = formal(x)"),
    F.PARAMETER_PATTERNS | F.PARAMETERS: system("f(formal(x)) = 0"),
    F.PARAMETER_EQUATIONS | F.PARAMETERS: system("formal(x) = 0"),
    F.LAWS: system("f(x) = 0; bag(x, y)"),
    F.OTHER: system("1 = 2"),
}


def test_each_feature_is_seen():
    assert [features(given, given.rules) for given in SAMPLES.values()] == list(SAMPLES)
    assert functools.reduce(operator.or_, SAMPLES) == ~F(0)
    ordinary = system("f(p, (x, y)) = ite(p, g((x, y)), k(1))")
    assert not features(ordinary, ordinary.rules)
    assert F.PARAMETER_PATTERNS in features(ordinary, rules("f(x) = y when x = formal(y)"))
    assert F.LAWS in features(ordinary, rules("f(x) = mix(x, 0)"))
    assert F.PARAMETER_EQUATIONS in features(ordinary, rules("loose(a, b) = a"))


def by_overlaps(claim):
    return lambda s: overlaps.by_overlaps(claim, Layer(s), [])


def confluent(proof):
    return lambda s: confluence.confluent(s, proof)


def sound(given):
    layer = Layer(given)
    local = granted(Claim.COVERED, layer, "0, s(0)"), granted(Claim.RECURSION_ENDS, layer)
    return ground.sound(layer, cover(), *local, {}, None, [])


def sound_if_semicomplete(given):
    claims = Claim.WEAKLY_NORMALISING, Claim.GROUND_CONFLUENT
    return ground.sound_if_semicomplete(given, *(granted(claim, given) for claim in claims))


def conservative(base):
    """Over a base that has the feature, with a rule that may intrude."""
    whole = attrs.evolve(base, rules=base.rules + rules("s(0) = 0"))
    extension = Extension(whole, base, (base,), frozenset())
    return theorem.conservative(extension, granted(Claim.CONFLUENT, whole))


GIVEN, REPEATED = F.BUILT_INS | F.PARAMETERS, F.REPEATED_VARIABLES
ANY_CONDITIONS = F.CONDITIONS | F.ORIENTED_CONDITIONS | F.REDUCIBLE_TARGETS
PATTERNS = F.BUILT_IN_OVERLAPS | F.PARAMETER_PATTERNS | F.PARAMETER_EQUATIONS
EVALUABLE = GIVEN | REPEATED | F.DEFAULTS | ANY_CONDITIONS | PATTERNS | F.LAWS
REPLAYABLE = EVALUABLE | F.NEW_VARIABLES
GUARDED = GIVEN | REPEATED | F.CONDITIONS | F.DEFAULTS
UNRAVELLED = GUARDED | F.BUILT_IN_OVERLAPS | F.LAWS
NO_PROOF = TerminationProof()

#: Each rule that reads equations, with the features that it names. The others take only premises,
#: or a sample.
RULES = {
    "regular": (GIVEN | F.DEFAULTS | ANY_CONDITIONS | F.LAWS, by_overlaps(Claim.REGULAR)),
    "exclusive": (GUARDED, by_overlaps(Claim.EXCLUSIVE_OVERLAPS)),
    "trivial overlaps": (GIVEN | F.DEFAULTS | ANY_CONDITIONS, by_overlaps(Claim.TRIVIAL_OVERLAPS)),
    "weakly orthogonal": (GIVEN, by_overlaps(Claim.WEAKLY_ORTHOGONAL)),
    "almost orthogonal": (GIVEN, by_overlaps(Claim.ALMOST_ORTHOGONAL)),
    "terminating": (UNRAVELLED | ANY_CONDITIONS, lambda s: termination.terminating(s, NO_PROOF)),
    "recursion": (
        UNRAVELLED | F.PARAMETER_PATTERNS,
        lambda s: termination.recursion_ends(Layer(s), []),
    ),
    "looping": (
        REPLAYABLE,
        lambda s: termination.looping(s, Loop(term("0"), ((s.rules[0], ()),), (), {})),
    ),
    "sample": (REPLAYABLE, lambda s: validate_sample(s, s, [s.rules[0].left])),
    "development closed": (GIVEN | REPEATED, confluent(DevelopmentClosed(()))),
    "strongly closed": (GIVEN | REPEATED, confluent(StronglyClosed(()))),
    "decreasing": (GIVEN | REPEATED, confluent(Decreasing((), {}))),
    "replaced": (GIVEN | REPEATED, confluent(Replaced((), (), (), DevelopmentClosed(())))),
    "modulo": (REPEATED, confluent(ConvergentModulo((), (), ()))),
    "convergent": (
        GIVEN | REPEATED | F.CONDITIONS | F.ORIENTED_CONDITIONS,
        confluent(Convergent((), NO_PROOF)),
    ),
    "newman": (
        GIVEN | REPEATED,
        lambda s: confluence.confluent_by_newman(
            s, JoinablePairs(()), granted(Claim.TERMINATING, s)
        ),
    ),
    "modulo laws": (
        GUARDED | F.LAWS,
        lambda s: confluence.confluent_modulo_laws(s, granted(Claim.TERMINATING, s)),
    ),
    "values": (EVALUABLE, lambda s: coverage.values(Layer(s), cover(), [])),
    "covered": (
        GUARDED | PATTERNS | F.LAWS,
        lambda s: coverage.covered(Layer(s), cover(), [], []),
    ),
    "in sight": (
        EVALUABLE,
        lambda s: normalisation.normalising_in_sight(s, granted(Claim.FINITE, s)),
    ),
    "sound": (GUARDED, sound),
    "sound if semicomplete": (EVALUABLE, sound_if_semicomplete),
    "separated": (
        REPEATED | F.CONDITIONS,
        lambda s: ground.separated(s, Separation(representatives(s), (), {})),
    ),
    "conservative": (REPLAYABLE, conservative),
}


def is_covered(use, given):
    """The certificates are mostly wrong, but that is another complaint."""
    try:
        use(given)
    except InvalidCertificate as error:
        return not (isinstance(error, NotCovered) or "out of scope" in str(error))
    return True


@pytest.mark.parametrize("name", RULES)
def test_a_rule_refuses_just_the_features_that_it_does_not_name(name):
    named, use = RULES[name]
    covered = [found for found, given in SAMPLES.items() if is_covered(use, given)]
    assert covered == [found for found in SAMPLES if found in named]
