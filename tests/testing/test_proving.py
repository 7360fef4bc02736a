import json
from pathlib import Path

import pytest

import asfpy
from tests.checks.specimens import text
from tests.provers.random_laws import trial

LAWS = Path(__file__).parent / "laws"
NUMBERS = "m, n : -> INTEGER"


def with_laws(*laws, **parts):
    tests = "".join(f"[t{i}] {law}\n" for i, law in enumerate(laws))
    head, _, end = text(**parts).rpartition("end ")
    return f"{head}tests\n{tests}end {end}"


def prove(*laws, below="", timeout=4, **parts):
    return asfpy.loads(below + with_laws(*laws, **parts)).prove(timeout=timeout)


def verdicts(*laws, **parts):
    return [result.verdict for result in prove(*laws, **parts)]


@pytest.mark.parametrize("name", ["Sorting", "Compiler", "Queues"])
def test_textbook_laws_need_no_hints(name):
    results = asfpy.load(LAWS / f"{name}.asf").prove()
    assert {result.verdict for result in results} == {"proved"}, list(map(str, results))


@pytest.mark.parametrize(("name", "tag"), [("Sequences", "ends"), ("Bags", "adds")])
def test_a_law_of_the_library(cli, library, name, tag):
    (law,) = (test.place.text.partition("]")[2] for test in library(name).tests if test.tag == tag)
    assert cli("repl", name, stdin=f":prove {law}").out.startswith(f"proved: {name} [typed]")


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("Sequences", "has(s; t, x) = has(s, x) ∨ has(t, x)"),
        ("Bags", "subbag(difference(b, c), b)"),
        ("Sets", "not(has(remove(s, x), x))"),
    ],
)
def test_defaults_and_invariants_of_the_library(cli, name, law):
    assert cli("repl", name, stdin=f":prove {law}").out.startswith(f"proved: {name} [typed]")


def test_a_recursion_that_counts_towards_a_bound():
    parts = {"imports": "Integers", "exports": "sum : INTEGER # INTEGER -> INTEGER"}
    parts["equations"] = "sum(m, n) = if(m > n, 0, m + sum(m + 1, n))"
    gauss = "2 * sum(m, n) = (n - m + 1) * (m + n)"
    found = verdicts(f"{gauss} when m <= n", gauss, variables=NUMBERS, **parts)
    assert found == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("equations", "why"),
    [
        ("f(0) = 0 | f(Sn) = f(n) when n != SSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSS0", "a value"),
        ("f(n) = 0 when n < SSS0 = T | f(n) = f(Sn) otherwise", "a value"),
        ("f(n) = 0 | f(Sn) = n", "just one value"),
    ],
)
def test_a_function_that_is_stuck_endless_or_ambiguous_has_no_proof(equations, why):
    (result,) = prove("f(n) · 0 = 0", exports="f : N -> N", equations=equations, timeout=1)
    assert result.verdict not in ("proved", "conditional")
    assert result.verdict == "refuted" or f"is not known to give {why}" in result.detail


def test_a_missing_case_that_the_law_does_not_meet():
    parts = {"exports": "pred : N -> N {partial}", "equations": "pred(Sn) = n"}
    assert verdicts("Spred(n) = n when n != 0", "Spred(n) = n", **parts) == ["proved", "refuted"]


def test_a_law_is_a_lemma_for_an_importer_that_renames_it():
    parts = {"exports": "fac : INTEGER -> INTEGER | on : INTEGER # INTEGER -> INTEGER"}
    parts["equations"] = (
        "fac(n) = if(n <= 0, 1, n * fac(n - 1)) | on(n, m) = if(n <= 0, m, on(n - 1, n * m))"
    )
    law = "on(n, m) = m * fac(n)"
    below = with_laws(law, name="Fac", imports="Integers", variables=NUMBERS, **parts)
    parts = {"exports": "quick : INTEGER -> INTEGER", "equations": "quick(n) = loop(n, 1)"}
    imports = "Fac {renamed by [on -> loop]}"
    (result,) = prove("quick(n) = fac(n)", below=below, imports=imports, variables=NUMBERS, **parts)
    assert result.verdict == "proved"
    assert any("Fac [t0]" in line for line in result.explanation)


def test_a_false_law_is_no_lemma():
    parts = {"exports": "f : N -> N", "equations": "f(0) = 0 | f(Sn) = SSf(n)"}
    assert verdicts("f(n) = n", "f(f(n)) = n", **parts) == ["refuted", "refuted"]


@pytest.mark.parametrize(("measure", "verdict"), [("n - m * m", "proved"), ("m", "tested")])
def test_a_measure_is_verified(measure, verdict):
    parts = {"imports": "Integers", "exports": "root : INTEGER # INTEGER -> INTEGER"}
    parts["equations"] = "root(n, m) = if(m >= 0 /\\ m * m * 3 < n * 3, root(n, m + 1), m)"
    source = with_laws("root(n, m) >= m", variables=NUMBERS, **parts)
    source = source.replace("tests", f"measures [[root(n, m)]] = {measure}\ntests")
    assert [result.verdict for result in asfpy.loads(source).prove(timeout=2)] == [verdict]


def test_a_measure_names_only_arguments():
    source = text(exports="f : N -> N", equations="f(n) = 0\nmeasures [[f(n)]] = m")
    with pytest.raises(asfpy.SpecificationError, match="`m` is no argument of `f`"):
        asfpy.loads(source)


def test_measures_is_still_a_name():
    parts = {
        "exports": "measures : -> N | f : N -> N",
        "equations": "f(n) =\nmeasures | measures = 0",
    }
    specification = asfpy.loads(text(**parts))
    assert specification.show(specification.evaluate("f(S0)")) == "0"


@pytest.mark.parametrize(
    ("law", "status", "verdict", "witness"),
    [
        ("f(n) = n", 0, "proved", None),
        ("f(n) = 0", 1, "refuted", "n = S0"),
        ("g(n) · 0 = 0", 3, "tested", None),
    ],
)
def test_statuses_and_json(cli, tmp_path, law, status, verdict, witness):
    equations = "f(0) = 0 | f(Sn) = Sf(n) | g(0) = 0 | g(SSn) = g(n)"
    path = tmp_path / "M.asf"
    path.write_text(with_laws(law, exports="f, g : N -> N", equations=equations), encoding="utf-8")
    outcome = cli("prove", path, "--json", "--timeout", 2)
    expected = {"module": "M", "tag": "t0", "verdict": verdict, "witness": witness, "given": []}
    assert (outcome.status, json.loads(outcome.out)) == (status, {"laws": [expected]})


def test_no_laws_is_bad_input(cli, tmp_path):
    path = tmp_path / "M.asf"
    path.write_text(with_laws("0 + 0 = 0"), encoding="utf-8")
    outcome = cli("prove", path)
    assert outcome.status == 2
    assert "no laws" in outcome.err


def test_no_generated_law_that_is_false_is_proved():
    counts, wrong = trial(24, seed=0)
    assert not wrong
    assert counts[True, True] >= 3
    assert counts[False, False] >= 8


def test_no_name_of_a_variable_loses_a_case():
    found = verdicts(
        "has(m & 123456789, n) = false when m != n, n > 1000",
        imports="Integers",
        exports="BAG ; _ : INTEGER -> BAG | none : -> BAG | has : BAG # INTEGER -> BOOL"
        " | _&_ : BAG # BAG -> BAG {assoc, comm, unit none}",
        variables=f"new0, b : -> BAG | {NUMBERS}",
        equations="has(n & new0, n) = true | has(b, n) = false otherwise",
        timeout=1,
    )
    assert found != ["proved"]


def test_an_import_says_nothing_of_a_hidden_value_below_a_visible_one():
    below = text(
        "A",
        imports="Integers",
        exports="BOX, W ; e : -> BOX | box : INTEGER -> BOX | w : BOX -> W | f : W -> INTEGER",
        variables=NUMBERS,
        equations="f(w(e)) = 0 | f(w(box(n))) = 0 when n + 1 != 123456789",
    )
    half = "module H begin imports A {hiding [BOX, box]} variables x : -> W"
    (result,) = asfpy.loads(f"{below}{half} tests [t] f(x) * 0 = 0 end H").prove(timeout=2)
    assert result.verdict != "proved"
