import random

import pytest

from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.structure import symbols

PIECES = [
    *("--", " = ", ",", " when ", "(", ")", "[2]", " ==== ", " end M ", " tests [t] ", "{i}"),
    *(" for i in 0..9", " otherwise", "\t", "\u00a0", "\u2028", "\u200b", "e\u0301", "\u212b"),
    *('"', "\\", "'", "S^{2}(x)", " variables x : -> N ", " module N begin ", "<", "?", "\u0303"),
]
MODULE = """module M begin imports Identifiers -- an odd " in a comment
  functions f : STRING # INTEGER -> STRING {note "a -- b"}  equations %s end M"""


def texts(rule):
    return {s.value for s in symbols(*rule.terms) if isinstance(s.value, str)}


def test_strings_arrive_unchanged(module):
    rng = random.Random(0)
    for _ in range(12):
        values = ["".join(rng.choices(PIECES, k=rng.randrange(5))) for _ in range(3)]
        a, b, c = ('"' + v.replace("\\", "\\\\").replace('"', '\\"') + '"' for v in values)
        first = f"[1] f({a}, {{i}}) = {b} when <{c}, 1> != <{a}, 2>, name('{b}) < {c} for i in 0..1"
        rules = module(MODULE % f'{first} -- "\n[2] f({c}, 5) = {c}').own_rules
        assert [texts(rule) for rule in rules] == [{*values}, {*values}, {values[2]}]


def test_an_open_string_is_one_error(module):
    with pytest.raises(AsfError, match="never closed") as caught:
        module(MODULE % '\n[1] f("a", 0) = "b -- c\n[2] f("", 1) = "d"\n')
    assert (caught.value.place.line, caught.value.place.column) == (3, 17)


def test_an_identifier_may_end_an_equation(module):
    declarations = "sorts L functions [_] : INTEGER -> L  do_ : L -> L  g : L -> ID"
    equations = "[1] g([1]) = 'do\n[2] g([2]) = 'when\n[3] g([3]) = 'otherwise"
    loaded = module(f"module M begin imports Identifiers {declarations} equations {equations} end")
    assert [texts(rule) for rule in loaded.own_rules] == [{"do"}, {"when"}, {"otherwise"}]


@pytest.mark.parametrize("imports", ["Q", "Q, Strings"])
def test_a_quote_may_be_part_of_a_name(module, imports):
    loaded = module(
        f"""module Q begin exports begin sorts N functions f : N -> N end end Q
        module M begin imports {imports} variables x" : -> N -- say " end M
        equations [1] f(x") = x" -- or " = [2]
        end M"""
    )
    assert [rule.right.name for rule in loaded.own_rules] == ['x"']


def test_without_a_text_sort_quotes_enclose_nothing(module):
    loaded = module(
        'module Q begin exports begin sorts N functions a : -> N  "_ : N -> N end end Q'
        ' module M begin imports Q equations [1] "\ta = a tests [t] " a = a -- " end M\nend M'
    )
    assert (len(loaded.own_rules), len(loaded.tests)) == (1, 1)


def test_strings_on_the_command_line(cli):
    outcome = cli("eval", "Strings", 'length("e\u0301--")', 'ord("\t")', 'ord("\u00a0") -- "')
    assert outcome.out.split() == ["4", "9", "160"]
