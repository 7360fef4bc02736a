import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.terms.structure import height, size

OPERATORS = """
module Operators begin
  exports begin
    sorts E, L
    functions
      a, b, c, no, nats, no-nats, a', [A], é, अंक : -> E
      -_, _!, [_] : E -> E
      _+_, _-_, _·_, _↑_, _;_, _≤_, _∧_, _∨_, _⊕_, _max_, is_at : E # E -> E
      if _ then _ else _ fi : E # E # E -> E
      is_a_name : E -> E
      nil : -> L
      _&_, _::_ : E # L -> L
  end
  %s
end Operators
"""


def structure(system, text):
    return "".join(prefix_chunks(notation_of(system).read(text)))


@pytest.fixture(scope="module")
def operators(module):
    return module(OPERATORS % "").system


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a+b·c", "_+_(a,_·_(b,c))"),
        ("a + b  ·c", "_+_(a,_·_(b,c))"),
        ("a-b+c", "_+_(_-_(a,b),c)"),
        ("a↑b↑c", "_↑_(a,_↑_(b,c))"),
        ("-a↑b", "_↑_(-_(a),b)"),
        ("-a!", "-_(_!(a))"),
        ("a - -b", "_-_(a,-_(b))"),
        ("a ≤ b ∧ c ∨ a; b; c", "_;_(_∨_(_∧_(_≤_(a,b),c),a),_;_(b,c))"),
        ("no-nats", "no-nats"),
        ("no - nats", "_-_(no,nats)"),
        ("no-a", "_-_(no,a)"),
        ("[A]+[a']", "_+_([A],[_](a'))"),
        ("if a then b+c else c fi!", "_!(if_then_else_fi(a,_+_(b,c),c))"),
        ("_+_(a, b) · c", "_·_(_+_(a,b),c)"),
        ("is_a_name(is_at(a, b))", "is_a_name(is_at(a,b))"),
        ("a & b & nil", "_&_(a,_&_(b,nil))"),
        ("a :: b :: nil :: L", "_::_(a,_::_(b,nil))"),
        ("a -- a comment", "a"),
        ("e\u0301 + अंक", "_+_(é,अंक)"),
        ("a * b <= c ^ (a (+) b)", "_≤_(_·_(a,b),_↑_(c,_⊕_(a,b)))"),
        ("a\u00a0−\tb ⋅ a’", "_-_(a,_·_(b,a'))"),
    ],
)
def test_reading(operators, text, expected):
    if "^" in text:  # Here both ↑ and ∧ fit, and neither is guessed.
        with pytest.raises(ParseError, match="ambiguous"):
            structure(operators, text)
        text = text.replace("^", "↑")
    assert structure(operators, text) == expected


@pytest.mark.parametrize(
    ("priorities", "text", "expected"),
    [
        ("left _⊕_", "a ⊕ -b ⊕ c!", "_⊕_(_⊕_(a,-_(b)),_!(c))"),
        ("right _⊕_", "-a ⊕ b ⊕ c", "_⊕_(-_(a),_⊕_(b,c))"),
        ("_⊕_ > _+_", "a ≤ b ⊕ c", "_≤_(a,_⊕_(b,c))"),
        ("_·_ > _⊕_", "a ⊕ b ↑ c", "_⊕_(a,_↑_(b,c))"),
        ("_+_, _⊕_", "a - b ⊕ c · a", "_⊕_(_-_(a,b),_·_(c,a))"),
        ("_+_ > _·_", "a + b · c", "_·_(_+_(a,b),c)"),
        ("right _+_", "a + b + c", "_+_(a,_+_(b,c))"),
        ("_+_ > -_", "a · -b + c", "_·_(a,-_(_+_(b,c)))"),
        ("_⊕_ > _max_  _max_ > _&_", "a ⊕ b max c", "_max_(_⊕_(a,b),c)"),
    ],
)
def test_declared_priorities(module, priorities, text, expected):
    assert structure(module(OPERATORS % f"priorities {priorities}").system, text) == expected


def test_juxtaposition_is_left_associative_and_tighter_than_minus(module):
    system = module("""module J begin exports begin sorts D
        functions 1, 2, 3 : -> D   __, _-_ : D # D -> D   -_ : D -> D end end J""").system
    assert structure(system, "123 -21") == "_-_(__(__(1,2),3),__(2,1))"
    assert structure(system, "-1 2(-3)") == "-_(__(__(1,2),-_(3)))"


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("a + (a ⊕ b ⊕ c)", 6, ["`a ⊕ b ⊕ c` is ambiguous", "(a ⊕ b) ⊕ c", "a ⊕ (b ⊕ c)"]),
        ("a+b ⊕ c", 1, ["is ambiguous", "(a + b) ⊕ c"]),
        ("a + nil", 5, ["`nil` has sort L", "argument 2 of `_+_` needs sort E"]),
        ("nil + a", 1, ["argument 1 of `_+_`"]),
        ("a + natz", 5, ["unknown name `natz`", "`nats`"]),
        ("a + no-nat", 5, ["`no-nats`"]),
        ("a % b", 3, ["unknown symbol `%`"]),
        ("a +", 4, ["expected a term"]),
        ("(a + b", 7, ["expected `)`"]),
        ("a b", 3, ["found `b`"]),
        ("is_a_name(a, b)", 12, ["expected `)`", "is_a_name : E → E"]),
        ("", 1, ["expected a term"]),
    ],
)
def test_errors(operators, text, column, words):
    with pytest.raises(ParseError) as caught:
        notation_of(operators).read(text)
    assert caught.value.place.column == column
    assert all(word in str(caught.value) for word in words), caught.value


def test_sorts_decide_overloading(library):
    notation = notation_of(library("MULP").system)
    assert notation.read("PSS0").sort.name == "P"
    assert notation.read("@0(0 ⊕ -1)").sort.name == "N"
    assert notation.read("1 : +[Z]") == notation.read("1:+[Z]")
    assert notation.read("0 :: Q").sort.name == "Q"
    assert notation.read("#1 :: \\N").sort.name == "ℕ"
    with pytest.raises(ParseError, match=r"(?s)ambiguous.*0 :: N.*0 :: Z.*0 :: Q.*0 :: C"):
        notation.read("0")
    with pytest.raises(ParseError, match=r"(?s)unknown sort `Pool`.*`Pol`"):
        notation.read("E :: Pool")
    with pytest.raises(ParseError, match="has sort N, but is said to have sort Z"):
        notation.read("S0 :: Z")


def test_a_shorter_token_is_taken_where_the_longest_gives_no_reading(module):
    system = module("""module M begin exports begin sorts E
        functions ab, c, bc : -> E   a_ : E -> E end end M""").system
    assert structure(system, "abc") == "a_(bc)"


def test_long_terms(operators):
    read = notation_of(operators).read
    assert height(read("(" * 5000 + "-(" * 5000 + "a" + ")" * 10000)) == 5000
    for operator in "+;":
        assert size(read(f" {operator} ".join(["a"] * 5000))) == 9999
    assert size(read("a & " * 5000 + "nil")) == 10001
    with pytest.raises(ParseError, match="`a ⊕ a ⊕ a` is ambiguous"):
        read(" ⊕ ".join(["a"] * 5000))


@pytest.mark.parametrize(
    ("name", "text", "hint"),
    [("Integers", "1.5", "Floats"), ("Floats", "2", "`2.0`"), ("NAT", "S0 + 12", "numerals")],
)
def test_a_number_that_no_sort_has(library, name, text, hint):
    with pytest.raises(ParseError, match="no sort here has the number") as caught:
        notation_of(library(name).system).read(text)
    assert hint in caught.value.hint
