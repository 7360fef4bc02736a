"""The modules with laws, against truth tables, traces and Python's own collections."""

import itertools
import random
from collections import Counter
from pathlib import Path

import pytest

import asfpy

ROOT = Path(__file__).parents[2] / "modules"
ITEMS = "{Items bound by [ITEM -> INTEGER] to Integers}"
CONNECTIVES = {
    "+": lambda p, q: p != q,
    "·": lambda p, q: p and q,
    "∨": lambda p, q: p or q,
    "⇒": lambda p, q: q or not p,
    "⇔": lambda p, q: p == q,
}
ROWS = list(itertools.product([False, True], repeat=3))


def proposition(rng, depth):
    """Its text and its truth table."""
    if not depth:
        i = rng.randrange(3)
        return "pqr"[i], tuple(row[i] for row in ROWS)
    sign = rng.choice(list(CONNECTIVES))
    (left, ours), (right, theirs) = (proposition(rng, rng.randrange(depth)) for _ in range(2))
    return f"¬({left} {sign} {right})", tuple(not v for v in map(CONNECTIVES[sign], ours, theirs))


def test_propositions_have_one_normal_form_just_if_they_have_one_truth_table():
    ring, rng = asfpy.load("Boolean-ring"), random.Random(0)
    cases = (proposition(rng, 4) for _ in range(150))
    pairs = {(ring.evaluate(text, engine="python"), table) for text, table in cases}
    assert len(pairs) == len(dict(pairs)) == len({table for _, table in pairs}) > 30


def test_a_merge_has_all_interleavings_and_communications():
    text = """
    module Talk
    begin
      exports begin sorts NAME functions a, b, c, d, e : -> NAME
        meet : NAME # NAME -> BOOL  γ : NAME # NAME -> NAME end
      imports Booleans
      equations [1] meet(b, c) = true [2] meet(c, b) = true [3] meet(_, _) = false otherwise
        [4] γ(_, _) = e
    end Talk
    module System
    begin
      imports ACP {Actions bound by [ACTION -> NAME] to Talk, Communication bound to Talk}
    end System
    """
    loaded = asfpy.loads(text)

    def traces(process):
        if process.symbol.name == "_+_":
            return {trace for part in process.args for trace in traces(part)}
        if process.symbol.name == "_·_":
            return {loaded.show(process.args[0].args[0]) + t for t in traces(process.args[1])}
        return {loaded.show(process.args[0])}

    shuffles = {"abcd", "acbd", "acdb", "cabd", "cadb", "cdab"}
    assert traces(loaded.evaluate("a · b ∥ c · d")) == {*shuffles, "aed"}
    assert traces(loaded.evaluate("encapsulate(b & c, a · b ∥ c · d)")) == {"aed"}


def test_bags_and_sequences():
    bags, lists, rng = (
        asfpy.load(f"Bags {ITEMS}"),
        asfpy.load(f"Sequences {ITEMS}"),
        random.Random(0),
    )

    def bag(items):
        return " & ".join(["none", *map(str, items)])

    def sequence(items):
        return "; ".join(["empty", *map(str, items)])

    for _ in range(12):
        a, b = (rng.choices(range(4), k=rng.randrange(n)) for n in (40, 6))
        expected = {
            f"difference({bag(a)}, {bag(b)})": bag((Counter(a) - Counter(b)).elements()),
            f"intersection({bag(a)}, {bag(b)})": bag((Counter(a) & Counter(b)).elements()),
            f"distinct({bag(a)})": bag(set(a)),
            f"count({bag(a)}, 1)": str(a.count(1)),
            f"subbag({bag(b)}, {bag(a)})": str(Counter(b) <= Counter(a)).lower(),
        }
        assert [bags.evaluate(t, engine="python") for t in expected] == [
            bags.read(text) for text in expected.values()
        ]
        inside = "".join(map(str, b)) in "".join(map(str, a))
        expected = {
            f"reverse({sequence(a)})": sequence(a[::-1]),
            f"front(rest({sequence(a)}))": sequence(a[1:-1]),
            f"last({sequence(b)}, 9)": str([9, *b][-1]),
            f"contains({sequence(a)}, {sequence(b)})": str(inside).lower(),
        }
        assert [lists.evaluate(t, engine="python") for t in expected] == [
            lists.read(text) for text in expected.values()
        ]


def verdict(loaded, name):
    return loaded.check(only=name)[loaded.name].properties[name].verdict


@pytest.mark.parametrize("name", ["Boolean-ring", "ACP", "Sequences"])
def test_each_is_proved(name):
    for report in asfpy.load(name).check().values():
        others = {
            key: found.verdict for key, found in report.properties.items() if key != "regular"
        }
        assert set(others.values()) == {"proved"}, report.name


@pytest.mark.parametrize(
    ("name", "equation", "spoilt", "broken"),
    [
        ("Boolean-ring", "p · 0 = 0", "p · 0 = p", "confluent"),
        ("Boolean-ring", "p · p = p", "p · p = 0", "confluent"),
        ("Boolean-ring", "p + 0 = p", "p + 0 = p + 0 + 0", "terminating"),
        ("Boolean-ring", "p · 1 = p", "p · 1 = p · (1 + 0)", "terminating"),
        ("BPA", "= x · z + y · z", "= x · z + y", "confluent"),
        ("BPA", "x + x = x", "x + x = x + x + x", "terminating"),
        ("BPA", "= x · (y · z)", "= (y · x) · z", "terminating"),
    ],
)
def test_one_spoilt_equation_is_found(name, equation, spoilt, broken):
    text = (ROOT / "algebras" / f"{name}.asf").read_text(encoding="utf-8")
    assert text.count(equation) == 1
    assert verdict(asfpy.loads(text.replace(equation, spoilt)), broken) == "refuted"
