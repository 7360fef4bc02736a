import attrs

from asfpy.kernel.claims import Claim
from asfpy.kernel.rules.axioms import broken, satisfied
from asfpy.terms.axiom import OwedAxiom
from tests.kernel.builders import accepted, axioms, extension, granted, refused, system, table, term

TOTAL = "at_least(i, j) = true when at_least(j, i) = false"


def owing(text, own="", **options):
    owed = tuple(OwedAxiom(axiom, "P") for axiom in axioms(text))
    return attrs.evolve(extension(f"at_least(i, j); {own}", **options), owed=owed)


@table(
    accepted("nothing is owed", text=""),
    refused("one of two fails", text=f"{TOTAL}; at_least(i, j) = true"),
    refused("a call may have no value", text=TOTAL.replace("j", "quotient(1, j)")),
    accepted("it is assumed", text="formal(x) = x", assume="formal(y) = y"),
    refused("under a condition", text="formal(x) = x", assume="formal(y) = y when y = 0"),
    refused("for equal values", text="formal(x, y) = x", assume="formal(y, y) = y"),
    proves=Claim.AXIOMS,
)
def test_satisfied(text=TOTAL, **options):
    given = owing(text, **options)
    return satisfied(given, granted(Claim.VALUES, given.system, "0, s(0), true, false"))


@table(
    refused("the sides are equal", x="s(s(0))"),
    refused("a condition fails", x="0"),
    refused("another axiom is owed", stated="f(x) = x when x != 0", x="s(s(0))"),
    refused("a variable has no value", x=""),
    refused("a value is ill-sorted", text="a = 0 when x = x", x="true"),
    refused("a value is a variable", x="y"),
    refused("a value is hidden", x="_new"),
    refused("a value is stuck", x="h_"),
    accepted("a closed term has the value", x="f(0)"),
    refused("another system", sample="f(x) = s(0)"),
    refutes=Claim.AXIOMS,
)
def test_broken(text="f(x) = 0 when x != 0", stated="", x="s(0)", sample=""):
    given = owing(text, "f(s(s(x))) = 0; f(x) = s(0) otherwise; _new; h_; a")
    (owed,) = owing(stated or text).owed
    values = {term("x"): term(x)} if x else {}
    return broken(given, system(sample) if sample else given.system, owed, values)
