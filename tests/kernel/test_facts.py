"""Nothing outside the kernel can make a fact, or change one.

Python cannot stop `object.__setattr__` or a call of a private function, so the source is searched
for those. That each rule refuses a false premise is in `rules/test_premises.py`.
"""

import ast
import copy
import pickle
from types import SimpleNamespace

import attrs
import pytest

from asfpy.checks.outcome import Outcome
from asfpy.checks.verdict import Verdict
from asfpy.explain.wording import Account
from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.claims import Claim
from asfpy.kernel.facts import Fact, assume, conclude, refute, says
from asfpy.kernel.layer import Layer
from asfpy.kernel.rules.normalisation import finite_by_termination
from asfpy.kernel.rules.termination import diverging, terminating
from asfpy.kernel.termination.proofs import TerminationProof
from tests.kernel.builders import divergence, system
from tests.test_layers import FILES, folder, nodes

ENDS, LOOPS = system("a = b"), system("a = a")


def proof():
    return terminating(ENDS, TerminationProof())


def refutation():
    return diverging(LOOPS, LOOPS, divergence(LOOPS))


def supposition():
    return assume(Claim.TERMINATING, LOOPS)


def fields(fact):
    return {name: getattr(fact, name) for name in Fact.__slots__}


WAYS = {
    "the constructor": lambda: Fact(**fields(proof())),
    "__new__": lambda: Fact.__new__(Fact),
    "a subclass": lambda: type("Forged", (Fact,), {}),
    "conclude": lambda: conclude(Claim.TERMINATING, LOOPS),
    "refute": lambda: refute(Claim.TERMINATING, ENDS, None),
    "a change of class": lambda: setattr(SimpleNamespace(), "__class__", Fact),
    "the dictionary": lambda: vars(supposition()),
}


@pytest.mark.parametrize("way", WAYS)
def test_there_is_no_way_to_make_one(way):
    with pytest.raises(TypeError):
        WAYS[way]()


def test_a_rule_does_not_lend_its_rights_to_what_it_calls():
    def premises():
        yield conclude(Claim.TERMINATING, LOOPS)

    with pytest.raises(TypeError):
        terminating(ENDS, TerminationProof(steps=premises()))


@pytest.mark.parametrize("name", [*Fact.__slots__, "__class__", "other"])
def test_a_field_cannot_be_set(name):
    for fact in supposition(), copy.copy(supposition()), copy.deepcopy(supposition()):
        with pytest.raises(TypeError):
            setattr(fact, name, ())
        assert fields(fact) == fields(supposition())


def test_a_field_cannot_be_deleted():
    with pytest.raises(TypeError):
        del supposition().given


def test_a_copy_cannot_differ():
    with pytest.raises(attrs.exceptions.NotAnAttrsClassError):
        attrs.evolve(supposition(), given=())
    assert not hasattr(Fact, "__replace__") and not hasattr(Fact, "__setstate__")
    fact = supposition()
    fact.__init__()
    assert fact.given


@pytest.mark.parametrize("make", [proof, refutation, supposition])
def test_the_fields_are_immutable_and_survive_pickling(make):
    fact = make()
    again = pickle.loads(pickle.dumps(fact))
    assert type(again) is Fact
    assert {*fields(again).items()} == {*fields(fact).items()}  # So they are all hashable.


def test_a_fact_is_a_premise_for_an_equal_system_in_another_process():
    fact, again = pickle.loads(pickle.dumps((proof(), ENDS)))
    assert again is not ENDS and finite_by_termination(again, fact).holds


def test_a_look_alike_is_no_premise():
    with pytest.raises(InvalidCertificate):
        finite_by_termination(ENDS, SimpleNamespace(**fields(proof())))


@pytest.mark.parametrize(
    "other",
    [
        LOOPS,
        system("a = b; c"),
        system("a = b", hide="b"),
        system("a = b", oriented=True),
        Layer(ENDS),
    ],
)
def test_a_fact_is_about_one_subject(other):
    assert says(proof(), Claim.TERMINATING, ENDS) and other.name == ENDS.name
    with pytest.raises(InvalidCertificate):
        finite_by_termination(other, proof())


def test_an_assumption_owes_itself():
    ((_, claim, subject),) = (fact := supposition()).given
    assert (claim, subject) == (fact.claim, fact.subject)


#: Other files have functions of these names, so it is the imports that tell.
PRIVATE = {"_make", "conclude", "refute"}


def trespasses(tree):
    """Whether the nodes of a file reach for a private way to make or change a fact."""
    modules, names = set(), set()
    for node in tree:
        match node:
            case ast.ImportFrom(module, aliases) if "kernel" in (module or "").split("."):
                if {"*", "facts", *PRIVATE}.intersection(alias.name for alias in aliases):
                    return True
                modules |= {alias.asname or alias.name for alias in aliases}
            case ast.Import(aliases) if any("kernel" in alias.name for alias in aliases):
                return True
            case ast.Attribute(ast.Name(owner), name):
                names.add((owner, name))
    raw = {"__new__", "__setattr__", "__delattr__", "__reduce__", "__reduce_ex__"}
    return any(
        (owner in modules and name in PRIVATE) or (modules and name in raw) for owner, name in names
    )


@pytest.mark.parametrize(
    "source",
    [
        "from asfpy.kernel.facts import _make as make",
        "from asfpy.kernel.rules.theorem import conclude",
        "from ..kernel.facts import *",
        "from asfpy.kernel import facts",
        "import asfpy.kernel.facts",
        "from asfpy.kernel.rules import theorem as t; t.refute()",
        "from asfpy.kernel.facts import Fact; object.__new__(Fact)",
        "from asfpy.kernel.facts import Fact; Fact.__new__(Fact)",
        "from asfpy.kernel.facts import assume; object.__setattr__(assume(), 'given', ())",
    ],
)
def test_a_trespass_is_seen(source):
    assert trespasses(ast.walk(ast.parse(source)))


def test_nothing_outside_the_kernel_reaches_for_its_private_means():
    assert [m for m in FILES if folder(m) != "kernel" and trespasses(nodes(m))] == []


def test_nothing_outside_the_kernel_derives_from_its_classes():
    """A subclass could answer the kernel's questions with code of its own."""
    classes = [(m, node) for m in FILES for node in nodes(m) if isinstance(node, ast.ClassDef)]
    sealed = {node.name for m, node in classes if folder(m) == "kernel"}
    bases = {ast.unparse(b) for m, node in classes if folder(m) != "kernel" for b in node.bases}
    assert {"Layer", "Grammar"} <= sealed and sealed.isdisjoint(bases)


def callers(name):
    """The files that call something of this name."""
    calls = ((m, node.func) for m in FILES for node in nodes(m) if isinstance(node, ast.Call))
    return {m for m, f in calls if name in (getattr(f, "id", None), getattr(f, "attr", None))}


def test_one_file_makes_facts_from_nothing():
    assert callers("_make") == {"asfpy.kernel.facts"}


def test_a_finding_is_made_only_of_an_outcome():
    assert callers("Finding") == {"asfpy.checks.outcome", "asfpy.checks.verdict"}  # ONLY_TESTED
    changes = (node for m in FILES for node in nodes(m) if isinstance(node, ast.Call))
    evolved = (call for call in changes if ast.unparse(call.func).endswith("evolve"))
    assert "verdict" not in {keyword.arg for call in evolved for keyword in call.keywords}


@pytest.mark.parametrize("tested", [False, True])
def test_the_verdict_is_the_name_of_the_fact(tested):
    def verdict(fact):
        return Outcome(fact, Account("proved", ()), "a witness", tested).finding.verdict

    assert verdict(proof()) is Verdict.PROVED
    assert verdict(supposition()) is Verdict.CONDITIONAL
    assert verdict(refutation()) is Verdict.REFUTED
    assert verdict(None) is (Verdict.TESTED if tested else Verdict.UNKNOWN)
