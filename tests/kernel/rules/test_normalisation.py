from asfpy.kernel.claims import Claim
from asfpy.kernel.rules.normalisation import endless, normalising, normalising_in_sight
from tests.kernel.builders import accepted, divergence, granted, layer, refused, system, table

WEAK = Claim.WEAKLY_NORMALISING


@table(
    accepted("evaluation", claim=Claim.EVALUATES),
    accepted("the system terminates", ending=Claim.TERMINATING),
    accepted("or its closed terms do", ending=Claim.STRONGLY_NORMALISING),
    refused("some reduction ends", ending=WEAK),
    refused("a claim that does not carry over", claim=Claim.CONFLUENT),
    proves=WEAK,
)
def test_normalising(claim=WEAK, ending=None):
    given = layer("a = 0; a = s(0)", "")
    ends = granted(ending, given.system) if ending else granted(Claim.RECURSION_ENDS, given)
    below = [granted(claim, *given.imports)]
    return normalising(claim, given, granted(Claim.COVERED, given), ends, below)


@table(
    refused("a hidden function is left", text="a = b; b = _h"),
    refused("a partial one is", text="a = b_"),
    accepted("only a partial one calls it", text="a_ = _h"),
    accepted("a representation is a result", text="a = _new"),
    proves=WEAK,
)
def test_in_sight(text="a = 0; _h = _k"):
    return normalising_in_sight(system(text), granted(Claim.FINITE, system(text)))


@table(
    accepted("there is no way out", claim=WEAK),
    accepted("there is one", text="a = a; a = 0"),
    refused("and so a normal form", claim=WEAK, text="a = a; a = 0"),
    refused("a claim that is true", claim=Claim.CONFLUENT),
    refused("no loop", text="a = 0"),
    refused("a loop in another system", text="a = 0", sample="a = a"),
    refused("no closed term reaches it", text="_h = _h", loop="_h > _h"),
    refused("no total term does", text="h_ = h_", loop="h_ > h_"),
    refutes=Claim.FINITE,
)
def test_endless(claim=Claim.FINITE, text="a = a", sample="", loop="a > a"):
    sample = system(sample or text)
    return endless(claim, system(text), sample, divergence(sample, loop))
