from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.proofs import DevelopmentClosed, JoinablePairs
from asfpy.kernel.rules.confluence import confluent, confluent_by_newman, not_confluent
from tests.kernel.builders import granted, peak, refused, system, table

TWO = "a = 0; a = s(0)"


@table(refused("two results", text=TWO), proves=Claim.CONFLUENT)
def test_confluent(text="a = 0"):
    return confluent(system(text), DevelopmentClosed(()))


@table(refused("two results", text=TWO), proves=Claim.CONFLUENT)
def test_newman(text="a = 0"):
    given = system(text)
    return confluent_by_newman(given, JoinablePairs(()), granted(Claim.TERMINATING, given))


@table(
    refused("the ends meet", text=f"{TWO}; s(0) = 0"),
    refused("a peak in another system", text="a = 0", sample=TWO),
    refutes=Claim.CONFLUENT,
)
def test_not_confluent(text=TWO, sample=""):
    sample = system(sample or text)
    return not_confluent(system(text), sample, peak(sample))
