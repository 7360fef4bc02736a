"""Axioms of parameters, literals as actuals, and what the name after `to` stands for."""

import pytest

from asfpy.flatten.loader import Loader
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import AsfError

ORDERED = """
module Ordered begin
  parameters Order
    begin
      sorts ITEM
      functions _<=_ : ITEM # ITEM -> BOOL
      variables x, y, z : -> ITEM
      axioms
        [total] x <= y \\/ y <= x   -- a comment
        [le_chain] x <= z when x <= y, y <= z
    end Order,
    Least begin functions least : -> ITEM axioms [least] min(least, v) = least end Least
  exports begin functions min : ITEM # ITEM -> ITEM end
  imports Booleans
  functions secret : -> ITEM
  variables v, w : -> ITEM
  equations [1] min(v, w) = if(v <= w, v, w)
end Ordered
"""
TO_INTEGERS = "Order bound by [ITEM -> INTEGER] to Integers"
BOX = """
module Box begin
  parameters Items begin sorts X functions error : -> X end Items
  exports begin sorts BOX functions box : X -> BOX  default : -> X  bad : X -> BOOL end
  imports Booleans
  variables x : -> X
  equations [1] default = error [2] bad(error) = true [3] bad(x) = false otherwise
end Box
"""


def shown(loaded, axioms):
    notation = notation_of(loaded.system)
    return [" = ".join(notation.show_pair(a.left, a.right)) for a in axioms]


def importing(imports, before=ORDERED):
    return f"{before} module T begin imports {imports} end T"


def test_axioms_are_assumed_and_never_rewrite(module):
    loaded = module(ORDERED)
    order, least = loaded.system.parameters
    assert shown(loaded, (*order.axioms, *least.axioms)) == [
        "x <= y ∨ y <= x = true",
        "x <= z = true",
        "min(least, v) = least",
    ]
    assert len(order.axioms[1].conditions) == 2
    assert [rule.tag for rule in loaded.own_rules] == ["1"]
    assert not loaded.owed
    assert [len(p.axioms) for p in loaded.base.parameters] == [2, 0]


def test_a_binding_owes_its_axioms_and_changes_the_others(module):
    loaded = module(importing(f"Ordered {{{TO_INTEGERS} renamed by [min -> meet]}}"))
    assert shown(loaded, [o.axiom for o in loaded.owed]) == ["x ≤ y ∨ y ≤ x = true", "x ≤ z = true"]
    assert {o.binding for o in loaded.owed} == {"Order of Ordered bound to Integers"}
    (least,) = loaded.system.parameters
    assert shown(loaded, least.axioms) == ["meet(least, v) = least"]
    assert least.axioms[0].left.sort.name == "INTEGER"


def test_an_inherited_parameter_keeps_its_axioms_until_it_is_bound(module):
    middle = ORDERED + f"module Middle begin imports Ordered {{{TO_INTEGERS}}} end Middle"
    loaded = module(importing("Middle {Least bound by [least -> -1] to Integers}", middle))
    assert shown(loaded, [o.axiom for o in loaded.owed]) == ["min(-1, v) = -1"]
    assert not loaded.system.parameters


def test_nested_bindings_and_module_expressions_owe(tmp_path):
    (tmp_path / "Ordered.asf").write_text(ORDERED.replace("Booleans", "Integers"), encoding="utf-8")
    (tmp_path / "Box.asf").write_text(BOX, encoding="utf-8")
    text = f"Box {{Items bound by [X -> INTEGER, error -> least] to Ordered {{{TO_INTEGERS}}}}}"
    assert [o.axiom.tag for o in Loader([tmp_path]).load(text).owed] == ["total", "le_chain"]


def test_binding_to_a_parameter_owes(module):
    own = "parameters P begin sorts K functions le : K # K -> BOOL end P"
    loaded = module(importing(f"Ordered {{Order bound by [ITEM -> K, <= -> le] to P}} {own}"))
    assert shown(loaded, [loaded.owed[1].axiom]) == ["le(x, z) = true"]


def test_a_parameter_is_one_in_a_diamond(module):
    both = ORDERED + "module D begin imports Ordered, Ordered {renamed by [min -> meet]} end D"
    assert [len(p.axioms) for p in module(both).system.parameters] == [2, 2]
    loaded = module(importing(f"D {{{TO_INTEGERS} Least bound by [least -> 0] to Integers}}", both))
    assert shown(loaded, [o.axiom for o in loaded.owed[2:]]) == ["min(0, v) = 0", "meet(0, v) = 0"]


def test_axioms_have_if_and_tuples(module):
    text = ORDERED.replace("min(least, v) = least", "<if(true, v, w), w> = <v, w>")
    loaded = module(importing(f"Ordered {{{TO_INTEGERS}}}", text))
    assert str(loaded.system.parameters[0].axioms[0].left.sort) == "INTEGER × INTEGER"


@pytest.mark.parametrize(
    ("axiom", "words"),
    [("secret = least", "hidden here"), ("v = w otherwise", "never rewrite"), ("v", "no `true`")],
)
def test_bad_axioms(module, axiom, words):
    with pytest.raises(AsfError, match=words) as caught:
        module(ORDERED.replace("min(least, v) = least", axiom))
    assert caught.value.place.line == 12


def test_an_axiom_may_end_with_end(module):
    axioms = "axioms [1] e = begin e end\n[2] begin e end = begin e end\nend P"
    formals = "sorts X functions e : -> X  begin_end : X -> X"
    loaded = module(f"module M begin parameters P begin {formals} {axioms} Q begin end end M")
    assert [len(p.axioms) for p in loaded.system.parameters] == [2, 0]


def test_axioms_is_still_a_name(module):
    declarations = "sorts axioms functions axioms : -> axioms\n axioms [_] : axioms -> axioms"
    loaded = module(f"module M begin parameters P begin {declarations} end P end M")
    assert [f.name for f in loaded.system.symbols] == ["axioms", "axioms [_]"]


@pytest.mark.parametrize(
    ("sort", "target", "actual", "printed"),
    [
        ("INTEGER", "Integers", "0", "0"),
        ("INTEGER", "Integers", "-1", "-1"),
        ("RATIONAL", "Rationals", "-1/2", "-1/2"),
        ("FLOAT", "Floats", "1.5e-3", "0.0015"),
        ("STRING", "Strings", '"a, b] --  _ -> \t"', '"a, b] --  _ -> \\t"'),
        ("STRING", "Strings", '""', '""'),
        ("ID", "Identifiers", "'x", "'x"),
    ],
)
def test_a_literal_as_actual(cli, tmp_path, sort, target, actual, printed):
    expression = f"Box {{Items bound by [X -> {sort}, error -> {actual}] to {target}}}"
    (tmp_path / "Box.asf").write_text(BOX, encoding="utf-8")
    (tmp_path / "T.asf").write_text(importing(expression, ""), encoding="utf-8")
    for name in ("T", expression):
        outcome = cli("eval", "-I", tmp_path, name, "default", f"bad({actual})")
        assert (outcome.out, outcome.err) == (f"{printed}\ntrue\n", "")


def test_literals_tell_copies_apart(module):
    one, two = (f"Box {{Items bound by [X -> INTEGER, error -> {n}] to Integers}}" for n in (1, 2))
    assert [s.name for s in module(importing(f"{one}, {one}", BOX)).system.sorts].count("BOX") == 1
    with pytest.raises(AsfError, match="clash"):
        module(importing(f"{one}, {two}", BOX))


@pytest.mark.parametrize(
    ("box", "actual", "words"),
    [
        (BOX, "1/2", "no literal of sort INTEGER"),
        (BOX, '"a"', "no literal of sort INTEGER"),
        (BOX, '"a, b', "never closed"),
        (BOX.replace("default = error", "error = default"), "0", "takes no equations"),
    ],
)
def test_bad_literal_actuals(module, box, actual, words):
    text = importing(f"Box {{Items bound by [X -> INTEGER, error -> {actual}] to Integers}}", box)
    with pytest.raises(AsfError, match=words) as caught:
        module(text)
    assert caught.value.place.text[caught.value.place.column - 1 :].startswith(actual)


def test_the_notation_of_formals_leaves_numbers_alone(cli, tmp_path):
    formals = "sorts X functions o : -> X  s : X -> X  _&_ : X # X -> X {right}"
    generic = f"module G begin parameters P begin {formals} end P numerals o, s end G"
    binding = "G {P bound by [X -> INTEGER, o -> 0, s -> abs, _&_ -> _-_] to Integers}"
    (tmp_path / "T.asf").write_text(importing(binding, generic), encoding="utf-8")
    assert cli("eval", tmp_path / "T.asf", "5 - 2 - 1").out == "2\n"


def test_an_inherited_parameter_wins_over_a_module_if_it_has_the_actuals(module):
    holder = "module H begin parameters Strings begin sorts X functions e : -> X end Strings end H"
    text = importing("H, Box {Items bound by [error -> e] to Strings}", BOX + holder)
    assert "Strings" not in [m.name for m in module(text).tree()]
    text = importing('H, Box {Items bound by [X -> STRING, error -> ""] to Strings}', BOX + holder)
    assert "Strings" in [m.name for m in module(text).tree()]


def test_a_users_module_wins_over_the_library(tmp_path):
    (tmp_path / "strings.asf").write_text("module Strings begin sorts MINE end", encoding="utf-8")
    (tmp_path / "T.asf").write_text(importing("Strings", ""), encoding="utf-8")
    assert [s.name for s in Loader().load(tmp_path / "T.asf").system.sorts] == ["MINE"]
