from asfpy.kernel.claims import Claim
from asfpy.kernel.rules.overlaps import by_overlaps, irregular
from tests.kernel.builders import accepted, granted, layer, refused, rules, system, table

PROPER, AT_ROOT, BELOW = "a = b; a = c", "g(x) = 0; g(0) = 0", "g(f(0)) = g(0)"
EXCLUSIVE = Claim.EXCLUSIVE_OVERLAPS


@table(
    refused("a trivial overlap", own=AT_ROOT),
    refused("an overlap with an import", own="g(f(x)) = 0"),
    accepted("trivial", claim=Claim.TRIVIAL_OVERLAPS, own=BELOW),
    refused("not trivial", claim=Claim.TRIVIAL_OVERLAPS, own=PROPER),
    accepted("weakly", claim=Claim.WEAKLY_ORTHOGONAL, own=BELOW),
    refused("not weakly", claim=Claim.WEAKLY_ORTHOGONAL, own=PROPER),
    accepted("almost", claim=Claim.ALMOST_ORTHOGONAL, own=AT_ROOT),
    refused("two results", claim=Claim.ALMOST_ORTHOGONAL, own=PROPER),
    refused("below the root", claim=Claim.ALMOST_ORTHOGONAL, own=BELOW),
    accepted("a default", own="g(0) = 0; g(x) = x otherwise; k(f(x)) = 0 otherwise"),
    refused("two defaults", own="g(0) = 0 otherwise; g(x) = s(x) otherwise"),
    refused("a default below the root", own="g(x) = 0 otherwise; k(g(0)) = 0"),
    accepted("exclusive", claim=EXCLUSIVE, own="g(x) = 0 when x = 0; g(x) = x when x != 0"),
    refused("both may apply", claim=EXCLUSIVE, own="g(x) = 0 when x = 0; g(x) = x"),
    refused("harmless, but below the root", claim=EXCLUSIVE, own=BELOW),
    refused("another claim", claim=Claim.TERMINATING, own="a = a"),
    proves=Claim.REGULAR,
)
def test_by_overlaps(claim=Claim.REGULAR, own="g(x) = f(x)"):
    given = layer(own, "f(0) = 0")
    return by_overlaps(claim, given, [granted(claim, *given.imports)])


@table(
    accepted("a repeated variable", text="f(x, x) = 0"),
    accepted("a built-in overlap", text="f(add(i, j)) = 0"),
    refused("the rules are regular", text="a = b; b = c"),
    refused("one rule twice", text="a = b", copies=2),
    refused("a rule is a stranger", text="a = b", shown=PROPER),
    refutes=Claim.REGULAR,
)
def test_irregular(text=PROPER, shown="", copies=1):
    return irregular(system(text), rules(shown or text) * copies)
