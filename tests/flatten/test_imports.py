import pytest

from asfpy.flatten import loader
from asfpy.flatten.loader import Loader
from asfpy.syntax.sources.diagnostics import AsfError

HIDING = """
module A begin exports begin functions f : N -> N end imports NAT
  functions aux : N -> N  variables x : -> N  equations [1] f(x) = aux(x) [2] aux(x) = Sx end A
module B begin exports begin functions g : N -> N  x : -> N end imports NAT
  functions aux : N -> N  variables y : -> N  equations [1] g(y) = aux(y) [2] aux(y) = SSy end B
"""
FOLD = """
module Fold begin
  parameters Monoid begin sorts X functions unit : -> X  _+_ : X # X -> X end Monoid
  exports begin functions fold : LX -> X end
  imports SIM {M bound to Monoid}
  variables x : -> X  a : -> LX
  equations [1] fold([X]) = unit  [2] fold(x; a) = x + fold(a)
end Fold
module One begin exports begin functions one : -> N end imports NAT equations [1] one = S0 end One
"""


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def evaluate(text, *terms):
        (tmp_path / "T.asf").write_text(text, encoding="utf-8")
        return cli("eval", "T.asf", *terms)

    return evaluate


def importing(imports, before="", after=""):
    return f"{before}module T begin imports {imports} {after} end T"


def test_copies_are_one_by_origin_bindings_and_name(library):
    system = library("RADD").system
    assert [sort.name for sort in system.sorts].count("LN") == 1
    labels = [rule.label for rule in system.rules]
    assert labels.count("NAT [1]") == 1
    assert labels.count("LITR [2]") == labels.count("REV [4]") == labels.count("PROJ [1]") == 2


def test_unbound_parameters_are_inherited_and_stay_symbolic(cli, library):
    parameters = library("MULP").system.parameters
    assert {(p.name, p.module) for p in parameters} == {("M", "POW"), ("M'", "ARCTAN")}
    assert cli("eval", "MULP", "N + SS0").out == "SSN\n"


@pytest.mark.parametrize(
    ("text", "term", "expected"),
    [
        (importing("A, B", HIDING), "f(g(0))", "SSS0"),
        (importing("A + B {renamed by [g -> _!]}", HIDING), "f(0)!", "SSS0"),
        (importing("A {hiding [f]}, A", HIDING), "f(0)", "S0"),
        (importing("A {hiding [f]}, B {renamed by [g -> f]}", HIDING), "f(0)", "SS0"),
        (importing("NAT {renamed by [_+_ -> plus], [S → s, 0->z]}"), "plus(sz, sz)", "ssz"),
        (importing("NAT, NAT {renamed by [N -> M, 0 -> z]}"), "Sz · SSz", "SSz"),
        (
            importing("Fold {Monoid bound by [X -> N, unit -> 0] to NAT}", FOLD),
            "fold(SS0; SSS0; [X])",
            "SSSSS0",
        ),
        (
            importing(
                "Fold {Monoid bound by [X -> N, unit -> 0] to NAT},"
                "Fold {Monoid bound by [X -> N, unit -> one, + -> *] to One"
                "      renamed by [fold -> product]}",
                FOLD,
            ),
            "fold(product(SS0; SSS0; [X]); S0; [X])",
            "SSSSSSS0",
        ),
        (
            FOLD + "module Twice begin "
            "parameters P begin sorts Y functions unit : -> Y  op : Y # Y -> Y end P "
            "exports begin functions twice : Y -> Y end "
            "imports Fold {Monoid bound by [X -> Y, _+_ -> op] to P} variables y : -> Y "
            "equations [1] twice(y) = fold(y; y; [X]) end Twice\n"
            + importing("Twice {P bound by [Y -> N, unit -> one, op -> _·_] to One}"),
            "twice(SSS0)",
            "S" * 9 + "0",
        ),
        (
            importing(
                "B",
                HIDING,
                "exports begin functions h : N -> N end functions g : N -> N variables x : -> N "
                "equations [1] h(x) = g(x) [2] g(x) = x",
            ),
            "g(h(S0))",
            "SSS0",
        ),
        ("module BOOL + NAT begin imports BOOL, NAT end BOOL + NAT", "0 + S0", "S0"),
        (importing("PROJ {M bound by [X -> N] to NAT}"), "@1(<0, S0, 0>)", "S0"),
        (
            "module K begin sorts A functions _-_ : A # A -> A priorities right _-_ end K\n"
            + importing("K, Integers"),
            "10 - 3 - 2",
            "5",
        ),
        (
            importing("SIM, PROJ {M bound to M}", after="variables x : -> X"),
            "@0(x, x, x); [X]",
            "x; [X]",
        ),
        (importing("NAT {renamed by [_+_ -> _<->_, N -> model]}"), "(S0) <-> (S0) :: model", "SS0"),
        (importing("NAT {renamed by [_+_->_*_, S_ -> is_s]}"), "is_s(0) * 0", "is_s(0)"),
        (importing("Booleans, NAT"), "if(not(true), 0, S0)", "S0"),
    ],
)
def test_imports(run, text, term, expected):
    outcome = run(text, term)
    assert (outcome.out, outcome.err) == (expected + "\n", "")


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        (importing("NATT"), "NATT", ["unknown module `NATT`", "`NAT`"]),
        (importing("POL", after="functions f : Poly -> N"), "Poly", ["unknown sort", "`Pol`"]),
        ("module A begin imports T end A\n" + importing("A"), "A", ["cycle: A -> T -> A"]),
        (importing("T"), "T", ["import cycle: T -> T"]),
        (
            importing("A, C {renamed by [g -> f]}", HIDING + "module C begin imports B end C\n"),
            "C",
            ["clash: `f : N → N`", "from A at T.asf:2:", "T -> A", "from B at", "T -> C -> B"],
        ),
        (
            importing("SIM {M bound by [X -> N] to NAT}, SIM {M bound by [X -> B] to BOOL}"),
            "SIM",
            ["clash: sort `LX`", "SIM (for N)", "SIM (for B)"],
        ),
        (importing("NAT", after="exports begin sorts N end"), "N", ["clash: sort `N`"]),
        (importing("NAT", after="functions a : -> N\n a : -> N"), "a", ["declared twice"]),
        (
            importing("Fold {Monoid bound by [X -> N, unit -> S_] to NAT}", FOLD),
            "S_",
            ["does not have the type", "unit : → N", "S_ : N → N"],
        ),
        (
            importing("Fold {Monoid bound by [X -> N] to NAT}", FOLD),
            "Monoid",
            ["leaves out `unit`"],
        ),
        (importing("SIM {M bound to NAT}"), "M", ["leaves out `X`"]),
        (importing("SIM {M bound by [X -> Q] to NAT}"), "Q", ["module NAT has no sort `Q`"]),
        (importing("SIM {M bound by [Y -> N] to NAT}"), "Y", ["has no formal `Y`"]),
        (importing("SIM {Items bound by [X -> N] to NAT}"), "Items", ["has no parameter"]),
        (importing("SIM {renamed by [LXX -> L]}"), "LXX", ["exports nothing called", "`LX`"]),
        (importing("NAT {renamed by [S_ -> _+_]}"), "_+_", ["2 `_` for 1 argument"]),
        (importing("A {renamed by [aux -> b]}", HIDING), "aux", ["is hidden"]),
        (importing("SIM {hiding [X]}"), "X", ["cannot be hidden"]),
        (importing("A", HIDING, "equations [1] f(0) = aux(0)"), "aux", ["of module A is hidden"]),
        (importing("A {hiding [f]}", HIDING, "tests [1] f(0) = 0"), "f", ["is hidden"]),
        (importing("A", HIDING, "equations [1] f(x) = 0"), "x", ["unknown name `x`"]),
        (importing("NAT", after="priorities _+_ > _%_"), "_%_", ["unknown operator"]),
        (importing("NAT", after="priorities _+_ > _·_ > _+_"), "_+_", ["tighter than itself"]),
        (importing("NAT", after="numerals S_, 0"), "S_", ["takes a constant"]),
        (importing("NAT", after="functions f : N -> N {builtin add}"), "add", ["Its types are"]),
        (importing("NAT", after="functions f : N -> N {ctor}"), "ctor", ["cannot have"]),
        (importing("NAT", after="functions f : N"), "N", ["expected a type"]),
        (importing("NAT", after="equatons"), "equatons", ["`equations`"]),
        ("module T begin end U", "U", ["`end U` closes `T`"]),
        ("module T begin end T module T begin end T", "T", ["a second module T"]),
    ],
)
def test_one_error_with_its_place(run, text, marked, words):
    outcome = run(text, "0")
    first, line, marks, *_ = outcome.err.splitlines()
    assert (outcome.status, outcome.out, outcome.err.count("error:")) == (2, "", 1)
    assert first.startswith("T.asf:")
    assert line[marks.index("^") : len(marks)] == marked, outcome.err
    assert all(word in outcome.err for word in words), outcome.err


def test_the_search_order(cli, tmp_path, monkeypatch):
    places = ["beside", "included", "environment", "current"]
    for place in places:
        (tmp_path / place).mkdir()
        (tmp_path / place / "BOOL.asf").write_text(
            f"module BOOL begin exports begin sorts B functions T, F, {place} : -> B end "
            f"equations [1] T = {place} end BOOL"
        )
    (tmp_path / "beside" / "Top.asf").write_text("module Top begin imports COMP end Top")
    monkeypatch.chdir(tmp_path / "current")
    monkeypatch.setenv("ASFPY_PATH", str(tmp_path / "environment"))
    for place in [*places, "T"]:
        assert cli("eval", "-I", "../included", "../beside/Top.asf", "0 ≤ 0").out == place + "\n"
        (tmp_path / place / "BOOL.asf").unlink(missing_ok=True)


def test_a_module_expression_on_the_command_line(cli):
    expression = "REV {M bound by [X -> N] to NAT, renamed by [[X] -> nil]} + BOOL"
    assert cli("eval", expression, "R(0; S0; nil)", "T ∧ F").out == "S0; 0; nil\nF\n"


def test_an_unknown_folder_or_file(cli):
    assert "`fft-1987`" in cli("eval", "-I", "fft-1988", "NAT", "0").err
    assert "no such file" in cli("eval", "missing.asf", "0").err


def test_deep_imports_need_no_stack_and_have_a_limit(monkeypatch):
    chain = [f"module M{i} begin imports M{i - 1} end M{i}" for i in range(1, 600)]
    text = "\n".join([*chain[::-1], "module M0 begin end M0", importing("M599")])
    assert len(Loader().load_text(text).tree()) == 601
    monkeypatch.setattr(loader, "MAX_IMPORT_DEPTH", 100)
    with pytest.raises(AsfError, match="limit of 100"):
        Loader().load_text(text)
