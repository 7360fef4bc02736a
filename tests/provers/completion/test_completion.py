import pytest

from asfpy.provers.completion.knuth_bendix import Unfinished, complete
from asfpy.provers.completion.orders import knuth_bendix_order, path_order, precedence
from asfpy.rewrite.reference import normalise
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import Var
from tests.provers.termination.systems import random_system

# Knuth and Bendix, "Simple word problems in universal algebras" (1970), example 1.
GROUP_RULES = [
    *("e · x = x", "x · e = x", "x⁻ · x = e", "x · x⁻ = e", "e⁻ = e", "x⁻⁻ = x"),
    *("(x · y) · z = x · (y · z)", "x⁻ · (x · y) = y", "x · (x⁻ · y) = y", "(x · y)⁻ = y⁻ · x⁻"),
]


def spec(equations):
    return f"""module M begin
      exports begin sorts S functions a, b : -> S  f, g : S -> S  p : S # S -> S end
      variables x, y, z : -> S
      equations {equations}
    end M"""


def up_to_names(left, right):
    names = {x: Var(str(i), x.sort) for i, x in enumerate(variables(left))}
    return substitute(left, names), substitute(right, names)


@pytest.fixture
def completed(cli, module, tmp_path):
    def run(name, *flags):
        if "equations" in name:
            (tmp_path / "M.asf").write_text(name, encoding="utf-8")
            name = tmp_path / "M.asf"
        outcome = cli("complete", name, *flags)
        return module(outcome.out).system if outcome.status == 0 else outcome

    return run


@pytest.mark.parametrize("flags", [(), ("--order", "kbo"), ("--precedence", "^- > * > e")])
def test_the_ten_rules_of_groups(completed, flags):
    system = completed("Groups", *flags)
    known = [Var(name, system.sorts[0]) for name in "xyz"]
    read = notation_of(system).read_pair
    expected = {up_to_names(*read(*text.split("="), variables=known)) for text in GROUP_RULES}
    assert len(system.rules) == 10
    assert {up_to_names(rule.left, rule.right) for rule in system.rules} == expected


def test_both_gene_questions(completed):
    system = completed("Genes")
    notation = notation_of(system)
    genes = ("TAGCTAGCTAGCT", "CTGACTGACT", "CTGCTACTGACT")
    reached = [normalise(system, notation.read(f"{gene} nil"))[0] for gene in genes]
    assert reached == [notation.read(f"{gene} nil") for gene in ("T", "T", "TGT")]
    assert len(system.rules) == 6


@pytest.mark.parametrize("name", ["NAT", "REV", "PROJ", "DIM"])
def test_a_complete_module_stays_as_written(completed, library, name):
    def equations(system):
        return [notation_of(system).show_rule(rule) for rule in system.rules]

    assert equations(completed(name)) == equations(library(name).system)


def test_an_accumulator_is_not_turned_round(completed):
    (rule,) = completed(spec("[1] p(x, f(y)) = p(f(x), y)")).rules
    assert repr(rule.left) == "p(x, f(y))"


def test_the_precedence_decides_the_direction(completed):
    for text, left in (("f>g", "f(x)"), ("g > f", "g(x)")):
        (rule,) = completed(spec("[1] f(x) = g(x)"), "--precedence", text).rules
        assert repr(rule.left) == left


def test_an_equation_with_no_direction_may_be_settled_later(completed):
    assert len(completed(spec("[1] p(x, y) = p(y, x)  [2] p(x, y) = a")).rules) == 1


@pytest.mark.parametrize(
    ("equations", "flags", "status", "complaint"),
    [
        ("[1] p(x, y) = p(y, x)", (), 3, "M.asf:4:"),
        ("[1] f(g(f(x))) = f(g(x))", ("--max-rules", 5), 3, "limit of 5 rules"),
        ("[1] f(g(f(x))) = f(g(x))", ("--timeout", 0.001), 3, "time limit"),
        ("[1] f(x) = a when x = b", (), 2, "M [1]: it has conditions"),
        ("[1] f(x) = a", ("--precedence", "f > h"), 2, "`h`, which is no function"),
        ("[1] f(x) = a", ("--precedence", "f > g > f"), 2, "`f` twice"),
    ],
)
def test_stopping(completed, equations, flags, status, complaint):
    outcome = completed(spec(equations), *flags)
    assert (outcome.status, outcome.out) == (status, "")
    assert complaint in outcome.err


def test_generated_systems_come_out_convergent():
    finished = 0
    for seed in range(60):
        system = random_system(seed)
        descending = precedence(system)
        order = path_order(system, descending) if seed % 2 else knuth_bendix_order(descending)
        try:
            result = complete(system, order, 60, max_rules=8)
        except Unfinished:
            continue
        finished += 1
        assert all(order.greater(rule.left, rule.right) for rule in result.rules)
        ends = [(pair.outer_end, pair.inner_end) for pair in critical_pairs(result.rules)]
        for left, right in [*ends, *(rule.terms for rule in system.rules)]:
            assert normalise(result, left)[0] == normalise(result, right)[0]
    assert finished > 15
