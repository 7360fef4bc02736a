"""The standard library and PICO, against Python's own data types and a Python interpreter."""

import random
import shutil
from pathlib import Path

import pytest

import asfpy

ROOT = Path(__file__).parents[2] / "modules"
DECIDING = ("normal-extension", "semicomplete", "axioms")
INTEGERS = "bound by [{} -> INTEGER] to Integers".format


def listed(numbers):
    return "".join(f"{number}; " for number in numbers) + "nil"


def evaluator(name):
    loaded = asfpy.load(name)
    return lambda text: loaded.show(loaded.evaluate(text, engine="python")).split(" ::")[0]


def truth(value):
    return str(value).lower()


def test_naturals():
    value = evaluator("Naturals")
    for m in range(4):
        for n in range(4):
            numbers = {"+": m + n, "∸": max(m - n, 0), "·": m * n, "↑": m**n}
            truths = {"==": m == n, "<": m < n, "≤": m <= n, ">": m > n, "≥": m >= n}
            for sign, expected in (numbers | truths).items():
                assert value(f"{m} {sign} {n}") == truth(expected)
            assert value(f"min({m}, {n}) · 4 + max({m}, {n})") == str(min(m, n) * 4 + max(m, n))


def test_lists():
    value, items = evaluator(f"Lists {{Items {INTEGERS('ITEM')}}}"), [5, 7, 5, 9]
    text = listed(items)
    assert value(f"reverse({text}) ++ ({text})") == listed(items[::-1] + items)
    for n in range(-1, 10):
        assert value(f"take({text}, {n})") == listed(items[: max(n, 0)])
        assert value(f"drop({text}, {n})") == listed(items[max(n, 0) :])
        assert value(f"get({text}, {n}, 0)") == str(items[n] if n in range(4) else 0)
        assert value(f"has({text}, {n})") == truth(n in items)


def test_sets():
    value, rng = evaluator(f"Sets {{Items {INTEGERS('ITEM')}}}"), random.Random(0)
    for _ in range(15):
        a, b = (rng.choices(range(20), k=rng.randrange(25)) for _ in range(2))
        both = f"set({listed(a)}), set({listed(b)})"
        for name in ("union", "intersection", "difference"):
            assert value(f"items({name}({both}))") == listed(sorted(getattr(set(a), name)(b)))
        assert value(f"subset({both})") == truth(set(a) <= set(b))


def entries(tree):
    """The height and the entries in order, of what must be an AVL tree."""
    if not tree.args:
        return 0, []
    left, key, value, right, height = tree.args
    (a, before), (b, after) = entries(left), entries(right)
    assert abs(a - b) <= 1 and height.symbol.value == 1 + max(a, b)
    return 1 + max(a, b), [*before, (key.symbol.value, value.symbol.value), *after]


def test_maps_stay_balanced():
    maps = asfpy.load(f"Maps {{Keys {INTEGERS('KEY')}, Values {INTEGERS('VALUE')}}}")
    tree, expected, rng = maps.read("empty"), {}, random.Random(0)
    for step in range(600):
        key = rng.randrange(80)
        if rng.random() < 0.6:
            call, expected[key] = f"put(empty, {key}, {step})", step
        else:
            call, _ = f"remove(empty, {key})", expected.pop(key, None)
        call = maps.read(call)
        tree = maps.evaluate(asfpy.App(call.symbol, (tree, *call.args[1:])), engine="python")
        assert entries(tree)[1] == sorted(expected.items())


def expression(rng, depth):
    """In PICO and in Python."""
    if not depth:
        name = rng.choice(["a", "b", "output"])
        return rng.choice([(f"'{name}", name), (str(n := rng.randrange(4)), str(n))])
    (a, x), (b, y), sign = expression(rng, depth - 1), expression(rng, 0), rng.choice("+-")
    return f"{a} {sign} {b}", f"{x} {sign} {y}"


def statement(rng, depth):
    (text, code), name = expression(rng, rng.randrange(3)), rng.choice(["a", "b", "output"])
    if not depth:
        return f"'{name} := {text}", [f"{name} = {code}"]
    (s, first), (t, second), i = statement(rng, depth - 1), statement(rng, depth - 1), f"i{depth}"
    yes, no = ([f" {line}" for line in lines] for lines in (first, second))
    loop = f"'{i} := 3; while '{i} do {s}; '{i} := '{i} - 1 od"
    return rng.choice(
        [
            (f"{s}; {t}", first + second),
            (f"if {text} then {s} else {t} fi", [f"if {code}:", *yes, "else:", *no]),
            (loop, ["for _ in range(3):", *yes]),
        ]
    )


def test_pico_computes_as_python_does():
    value, rng, results = evaluator("PICO"), random.Random(0), set()
    names = ["a", "b", "output", "i1", "i2", "i3", "i4"]
    declarations = ", ".join(f"'{name} : integer" for name in names)
    for _ in range(25):
        (text, lines), store = statement(rng, 4), dict.fromkeys(names, 0)
        exec("\n".join(lines), store)
        assert value(f"run(begin declare {declarations}; {text} end)") == str(store["output"])
        results.add(store["output"])
    assert len(results) > 5


@pytest.mark.parametrize("name", ["Naturals", "Pairs", "Options", "Lists", "Sets"])
def test_each_standard_module_is_proved(name):
    for report in asfpy.load(name).check(only=[*DECIDING, "complete"]).values():
        assert {finding.verdict for finding in report.properties.values()} == {"proved"}


@pytest.mark.parametrize(
    ("module", "old", "new", "refuted"),
    [
        ("Pico-types", "[wrong] is(_, _, _) = false otherwise", "", "sufficiently-complete"),
        ("Pico-evaluator", "= error otherwise", "= error", "ground-confluent"),
        ("Pico-evaluator", "STORE {partial}", "STORE", "weakly-normalising"),
        ("Pico-types", "[KEY -> ID]", "[KEY -> ID, _≤_ -> _<_]", "axioms"),
        ("Maps", "[has.1] has(empty, _) = false", "", "sufficiently-complete"),
        ("Maps", "has(r, k) otherwise", "has(r, k)", "ground-confluent"),
    ],
)
def test_a_planted_fault_is_refuted(tmp_path, module, old, new, refuted):
    (source,) = ROOT.glob(f"*/{module}.asf")
    path = Path(shutil.copy(source, tmp_path))
    path.write_text(source.read_text("utf-8").replace(old, new), "utf-8")
    assert asfpy.load(path).check(only=refuted, timeout=6)[module].properties[refuted].refuted


def test_a_module_of_ones_own_wins_and_leaves_the_others_alone(tmp_path):
    (tmp_path / "Lists.asf").write_text(
        "module Lists begin exports begin sorts L functions mine : -> L end end Lists"
    )
    loaded = asfpy.load(f"Lists + Sets {{Items {INTEGERS('ITEM')}}}", include=[tmp_path])
    assert [loaded.show(loaded.evaluate(t)) for t in ("mine", "size(set(1; nil))")] == ["mine", "1"]


@pytest.mark.parametrize("name", ["Maps", "Sets"])
def test_the_laws_of_the_trees(cli, library, name):
    outcome = cli("test", "--jobs", 1, "--cases", 30, library(name).place.file)
    assert outcome.status == 0, outcome.out
