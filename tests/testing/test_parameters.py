import json
import re

import pytest

import asfpy

ORDER = """[total] x <= y \\/ y <= x  [chain] x <= z when x <= y, y <= z"""
SORTING = """module Sorting begin
  parameters Order begin
    sorts ITEM functions _<=_ : ITEM # ITEM -> BOOL variables x, y, z : -> ITEM
    axioms {axioms}
  end Order
  exports begin sorts LIST functions
    nil : -> LIST  cons : ITEM # LIST -> LIST
    insert : ITEM # LIST -> LIST  sort : LIST -> LIST  sorted : LIST -> BOOL
  end
  imports Booleans
  variables a, b, c : -> ITEM  l : -> LIST
  equations
    [1] insert(a, nil) = cons(a, nil)
    [2] insert(a, cons(b, l)) = cons(a, cons(b, l)) when {before}
    [3] insert(a, cons(b, l)) = cons(b, insert(a, l)) otherwise
    [4] sort(nil) = nil
    [5] sort(cons(a, l)) = insert(a, sort(l))
    [6] sorted(cons(a, cons(b, l))) = a <= b /\\ sorted(cons(b, l))
    [7] sorted(l) = true otherwise
  tests [t] {law}
end Sorting"""


def sorting(law="sorted(sort(l))", before="a <= b", axioms=ORDER, **settings):
    text = SORTING.format(law=law, before=before, axioms=axioms)
    (result,) = asfpy.loads(text).test(cases=20, **settings)
    return result


def law(functions, axioms, test, sorts="sorts ITEM", equations=""):
    names = "x, y, z : -> ITEM" * bool(sorts) + " m, n : -> INTEGER"
    (result,) = asfpy.loads(f"""module P begin
      parameters Items begin {sorts} functions {functions}
        {f"variables {names} axioms {axioms}" * bool(axioms)} end Items
      imports Integers variables {names} {f"equations {equations}" * bool(equations)}
      tests [t] {test}
    end P""").test(cases=15)
    return result


@pytest.mark.parametrize("seed", range(3))
def test_a_generic_sort_passes_and_fails_the_wrong_way_round(seed):
    assert sorting(seed=seed).passed
    wrong = sorting(before="b <= a", seed=seed)
    (_, items), *table = wrong.values
    assert items.count("cons") == 2 and len(table) == 2
    assert table[0][1] == "false" and table[1] == ("x1 <= x2", "true otherwise")


def test_an_order_is_tried_with_ties_and_as_a_strict_chain():
    assert not sorting("a = b when a <= b, b <= a").passed
    assert not sorting("b <= a \\/ c <= b").passed


def test_without_transitivity_the_order_may_go_round():
    transitive = "a <= c when a <= b, b <= c"
    assert sorting(transitive).passed
    assert not sorting(transitive, axioms="[total] x <= y \\/ y <= x").passed


MONOID = "op : ITEM # ITEM -> ITEM  unit : -> ITEM"
UNITS = "[l] op(unit, x) = x [r] op(x, unit) = x"
ASSOCIATIVE = "[a] op(op(x, y), z) = op(x, op(y, z))"
STRICT = "lt, eq : ITEM # ITEM -> BOOL"
TRICHOTOMY = """[e] eq(x, y) = not(lt(x, y) \\/ lt(y, x))  [i] not(lt(x, x))
    [t] lt(x, z) when lt(x, y), lt(y, z)  [c] eq(x, z) when eq(x, y), eq(y, z)"""
RING = f"""{UNITS} {ASSOCIATIVE} [c] op(x, y) = op(y, x) [n] op(x, neg(x)) = unit
    [1] mul(one, x) = x [2] mul(x, one) = x [3] mul(mul(x, y), z) = mul(x, mul(y, z))
    [4] mul(x, op(y, z)) = op(mul(x, y), mul(x, z))
    [5] mul(op(y, z), x) = op(mul(y, x), mul(z, x))"""


@pytest.mark.parametrize(
    ("functions", "axioms", "true", "false"),
    [
        ("p : ITEM -> BOOL", "", "p(x) \\/ not(p(x))", "p(x) = p(y)"),
        ("key : ITEM -> INTEGER", "", "key(x) <= key(x)", "key(x) <= key(y)"),
        (
            "key : ITEM -> INTEGER",
            "[k] x = y when key(x) = key(y)",
            "x = y when key(x) - key(y) = 0",
            "key(x) = 0",
        ),
        (
            MONOID,
            f"{UNITS} {ASSOCIATIVE}",
            "op(op(x, unit), op(x, x)) = op(op(x, x), x)",
            "op(x, y) = op(y, x)",
        ),
        (STRICT, TRICHOTOMY, "not(lt(x, y) /\\ lt(y, x))", "x = y when eq(x, y)"),
        (
            f"{MONOID} mul : ITEM # ITEM -> ITEM one : -> ITEM neg : ITEM -> ITEM",
            RING,
            "mul(x, unit) = unit",
            "neg(x) = x",
        ),
        (
            "flip : ITEM -> ITEM",
            "[f] flip(flip(x)) = x [d] true = false when flip(x) = x",
            "y = flip(x) when x != y",
            "flip(x) = x",
        ),
    ],
    ids=["predicate", "key", "injective key", "monoid", "strict order", "ring", "two values"],
)
def test_tables_satisfy_the_axioms_and_little_else(functions, axioms, true, false):
    assert law(functions, axioms, true).passed
    assert law(functions, axioms, false).reason == "the normal forms differ"


def test_a_parameter_needs_no_sort_of_its_own():
    upwards = "p : INTEGER -> BOOL", "[up] p(n + 1) when p(n)"
    assert law(*upwards, "p(n + 7) when p(n)", sorts="").passed
    assert not law(upwards[0], "", "p(m) = p(n)", sorts="").passed
    large = "limit : -> INTEGER", "[large] limit > 100"
    assert law(*large, "n * n + limit > 100", sorts="").passed


def test_tables_satisfy_the_equations_on_formals():
    reflexive = {
        "functions": STRICT,
        "axioms": "",
        "equations": "[1] eq(x, y) = true when lt(x, y)",
    }
    assert law(**reflexive, test="eq(x, y) \\/ not(lt(x, y))").passed
    assert not law(**reflexive, test="eq(x, y)").passed


def test_equations_that_have_no_small_model_still_rewrite():
    functions = "pair : ITEM # ITEM -> ITEM  left, right : ITEM -> ITEM"
    equations = "[1] left(pair(x, y)) = x [2] right(pair(x, y)) = y"
    assert law(functions, "", "left(right(pair(x, pair(y, z)))) = y", equations=equations).passed


def test_axioms_without_a_small_model_are_named():
    result = law("f : INTEGER -> INTEGER", "[grows] n < f(n)", "f(n) = f(n)")
    assert result.outcome == "failed" and "no model of the axioms of Items" in result.reason


def test_a_refutation_names_a_table_that_satisfies_the_axioms(cli, tmp_path):
    def check(*equations):
        (path := tmp_path / "Max.asf").write_text(f"""module Max begin
          parameters Order begin sorts ITEM functions _<=_ : ITEM # ITEM -> BOOL
            variables x, y, z : -> ITEM axioms {ORDER} end Order
          exports begin functions max : ITEM # ITEM -> ITEM end
          imports Booleans variables a, b : -> ITEM equations {" ".join(equations)}
        end Max""")
        report = json.loads(cli("check", "--json", "--only", "normal-extension", path).out)
        return report["modules"][-1]["properties"]["normal-extension"]

    found = check("[1] max(a, b) = b when a <= b")
    a, b = re.fullmatch(r"max\((\w+), (\w+)\)", found["witness"]).groups()
    assert a != b and f"{a} <= {b} = false" in found["detail"]
    assert f"{b} <= {a} = false" not in found["detail"]
    assert found["detail"].endswith("x1 <= x2 = true otherwise")
    both = check("[1] max(a, b) = b when a <= b", "[2] max(a, b) = a when b <= a, not(a <= b)")
    assert both["verdict"] not in ("refuted", "unknown")


def test_coverage_tells_a_default_from_the_other_equations(cli, tmp_path):
    (path := tmp_path / "Sorting.asf").write_text(
        SORTING.format(law="sorted(insert(a, nil))", before="a <= b", axioms=ORDER)
    )
    unused = re.findall(r"unused: Sorting \[(\d)\]", cli("test", "--coverage", path).out)
    assert unused == list("23456")


def test_a_law_that_leans_on_the_order_of_a_bag_fails():
    source = f"""module Any begin
      parameters Order begin
        sorts ITEM functions _<=_ : ITEM # ITEM -> BOOL variables x, y, z : -> ITEM
        axioms {ORDER} [same] x = y when x <= y, y <= x
      end Order
      exports begin sorts BAG functions
        _ : ITEM -> BAG  _&_ : BAG # BAG -> BAG {{assoc, comm}}  any : BAG -> ITEM {{partial}}
      end
      imports Booleans variables a, c : -> ITEM  b : -> BAG
      equations [1] any(a & b) = a
      tests [least] any(a & c) <= c  [most] c <= any(a & c)
    end Any"""
    assert [result.outcome for result in asfpy.loads(source).test()] == ["failed"] * 2
