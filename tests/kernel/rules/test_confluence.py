from asfpy.kernel.claims import Claim
from asfpy.kernel.confluence.proofs import DevelopmentClosed, JoinablePairs
from asfpy.kernel.rules.confluence import (
    confluent,
    confluent_by_exclusion,
    confluent_by_newman,
    not_confluent,
)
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
    refused("a repeated variable, and no end", text="d(x, x) = 0; c(x) = d(x, c(x)); a = c(a)"),
    proves=Claim.CONFLUENT,
)
def test_by_exclusion(text="a = a"):
    return confluent_by_exclusion(system(text), granted(Claim.EXCLUSIVE_OVERLAPS, system(text)))


@table(
    refused("the ends meet", text=f"{TWO}; s(0) = 0"),
    refused("a peak in another system", text="a = 0", sample=TWO),
    refutes=Claim.CONFLUENT,
)
def test_not_confluent(text=TWO, sample=""):
    sample = system(sample or text)
    return not_confluent(system(text), sample, peak(sample))
