"""One specification and one table of cases, for every engine."""

import functools
import os
from unittest import mock

import pytest

from asfpy.flatten.loader import Loader
from asfpy.rewrite.engine import Evaluator
from asfpy.rewrite.limits import Limits, NativeError
from asfpy.syntax.mixfix.notation import notation_of

TEXT = r"""
module Cases
begin
  exports
    begin
      sorts N, L, T, E
      functions
        z : -> N {constructor}
        s : N -> N {constructor}
        nil : -> L {constructor}
        cons : N # L -> L {constructor}
        leaf : -> T {constructor}
        node : T # T -> T {constructor}
        neg : T -> T {constructor}
        plus : N # N -> N
        pred : N -> N
        half : N -> N
        fib : N -> N
        length : L -> N
        sum : L -> N
        upto : N -> L
        odds : L -> L
        even : N -> BOOL
        odd : N -> BOOL
        same : T # T -> BOOL
        full : N -> T
        leaves : T -> N
        first : N -> N
        rescue : N -> N
        second : L -> N
        choose : N # N # N -> N
        last : N # N # N # N # N # N # N # N -> N
        loop : -> N
        grow : L -> L
        climb : N -> N
        ponder : N -> N
        unary : INTEGER -> N
        count : N # INTEGER -> INTEGER
        factorial : INTEGER -> INTEGER
        name : RATIONAL -> N
        _ : ID -> E
        _ : STRING -> E
        both : E # E -> E {constructor}
        alike : E # E -> BOOL
        kind : E -> STRING
        sign : INTEGER -> STRING
        guard : N # N -> N
        ways : INTEGER -> INTEGER {memo}
        size : STRING -> INTEGER {memo}
        append : STRING # INTEGER -> STRING
        prepend : STRING # INTEGER -> STRING
        total : STRING # INTEGER -> INTEGER
        indexed : STRING # INTEGER -> INTEGER
        double : STRING # INTEGER -> STRING
        variants : STRING # INTEGER -> E
        seek : STRING -> BOOL
    end
  imports Fractions, Rounding, Identifiers
  variables
    m, n, a, b, c, d, e, f : -> N
    l, r : -> L
    t, u : -> T
    k, j : -> INTEGER
    x, y : -> E
    i : -> ID
    w : -> STRING
  equations
    [plus-z] plus(z, n) = n
    [plus-s] plus(s(m), n) = s(plus(m, n))
    [pred] pred(s(n)) = n
    [half-ss] half(s(s(n))) = s(half(n))
    [half] half(n) = z
    [fib-ss] fib(s(s(n))) = plus(fib(n), fib(s(n)))
    [fib] fib(n) = n
    [length-nil] length(nil) = z
    [length] length(cons(n, l)) = s(length(l))
    [sum-nil] sum(nil) = z
    [sum] sum(cons(n, l)) = plus(half(s(s(z))), sum(l))
    [upto-z] upto(z) = nil
    [upto] upto(s(n)) = cons(n, upto(n))
    [odds-nil] odds(nil) = nil
    [keep] odds(cons(n, l)) = cons(n, odds(l)) when odd(n) = true
    [drop] odds(cons(n, l)) = odds(l) when odd(n) != true
    [even-z] even(z) = true
    [even] even(s(n)) = odd(n)
    [odd-z] odd(z) = false
    [odd] odd(s(n)) = even(n)
    [neg] neg(neg(t)) = t
    [same] same(t, t) = true
    [differ] same(t, u) = false
    [full-z] full(z) = leaf
    [full] full(s(n)) = node(full(n), full(n))
    [leaves-1] leaves(leaf) = s(z)
    [leaves] leaves(node(t, u)) = plus(leaves(t), leaves(u))
    [earlier] first(n) = z
    [later] first(s(n)) = n
    [rescue] rescue(pred(n)) = s(n)
    [second] second(l) = n when l = cons(m, r), r = cons(n, nil)
    [choose-z] choose(z, m, n) = m
    [choose-s] choose(s(a), m, n) = if(even(a), n, loop)
    [last-z] last(z, a, b, c, d, e, f, n) = n
    [last-s] last(s(m), a, b, c, d, e, f, n) = last(m, n, a, b, c, d, e, f)
    [loop] loop = loop
    [grow] grow(l) = grow(cons(z, l))
    [climb] climb(n) = pred(climb(n))
    [ponder] ponder(n) = z when ponder(n) = z
    [unary] unary(k) = if(k ≤ 0, z, s(unary(k - 1)))
    [count-z] count(z, k) = k
    [count] count(s(n), k) = count(n, k + 1)
    [factorial-0] factorial(0) = 1
    [factorial] factorial(k) = k · factorial(k - 1)
    [a-half] name(1/2) = z
    [unlike] alike(x, y) = false otherwise
    [alike] alike(x, x) = true
    [kind-other] kind(x) = "other" otherwise
    [kind-out] kind('out) = "keyword"
    [kind-id] kind(i) = name(i) when i < 'm = true
    [kind-odd] kind("*/\\\"\u{0}%s'") = "odd"
    [negative] sign(k) = "-" when k < 0 = true otherwise
    [small] sign(k) = "small" when k < 10 = true otherwise
    [zero] sign(0) = ""
    [guard-z] guard(z, n) = z
    [guard] guard(m, n) = m otherwise
    [ways] ways(k) = ways(k - 1) + ways(k - 2) when k > 1 = true
    [way] ways(k) = 1 otherwise
    [size] size(w) = length(w)
    [append] append(w, k) = if(length(w) < k, append(w ++ chr(97 + length(w) mod 7), k), w)
    [prepend] prepend(w, k) = if(k > 0, prepend(chr(97 + (k - 1) mod 7) ++ w, k - 1), w)
    [total] total(w, k) = total(substring(w, 1, length(w) - 1), k + ord(substring(w, 0, 1)))
      otherwise
    [no-total] total("", k) = k
    [indexed] indexed(w, k) = if(k < length(w), ord(substring(w, k, 1)) + indexed(w, k + 1), 0)
    [doubled] double(w, 0) = w
    [double] double(w, k) = double(w ++ w, k - 1)
    [variants] variants(w, k) = if(k == 0, w, both(w ++ string(k), variants(w, k - 1)))
    [seek] seek(w) = seek(w) when find(w, "?") = -1
end Cases
"""

#: What each case shows, a term, and its normal form.
CASES = [
    ("a normal form", "cons(s(z), nil)", "cons(s(z), nil)"),
    ("the first rule wins", "first(s(s(z)))", "z"),
    ("a later rule catches the rest", "half(unary(7))", "s(s(s(z)))"),
    ("no rule applies", "s(pred(z))", "s(pred(z))"),
    ("successors on a stuck term", "plus(s(s(z)), pred(z))", "s(s(pred(z)))"),
    ("and taken off again", "half(s(s(s(pred(z)))))", "s(z)"),
    ("a stuck term is matched", "rescue(pred(z))", "s(z)"),
    ("a constructor has a rule", "neg(neg(neg(leaf)))", "neg(leaf)"),
    ("a repeated variable", "same(full(s(z)), node(leaf, leaf))", "true"),
    ("that does not match", "same(full(s(z)), node(leaf, neg(leaf)))", "false"),
    ("equal terms with 2^200 leaves", "same(full(unary(200)), full(s(unary(199))))", "true"),
    ("and unequal ones", "same(full(unary(200)), full(unary(201)))", "false"),
    ("conditions", "odds(upto(unary(4)))", "cons(s(s(s(z))), cons(s(z), nil))"),
    ("a condition that is stuck", "odds(cons(pred(z), nil))", "nil"),
    ("conditions that bind", "second(upto(s(s(z))))", "z"),
    ("and fail to", "second(cons(z, nil))", "second(cons(z, nil))"),
    ("an argument that waits", "choose(z, plus(z, z), loop)", "z"),
    ("through two selectors", "choose(s(z), loop, plus(s(z), z))", "s(z)"),
    ("a selector that is stuck", "choose(pred(z), half(z), z)", "choose(pred(z), z, z)"),
    ("`if` at a sort that no rule uses", "if(even(z), nil, grow(nil))", "nil"),
    ("variables are constants", "plus(s(m), plus(z, n))", "s(plus(m, n))"),
    ("equal only to themselves", "same(node(t, u), node(t, t))", "false"),
    ("eight arguments", "last(s(s(z)), z, z, z, z, s(z), z, z)", "s(z)"),
    ("mutual tail calls", "even(unary(501))", "false"),
    ("divide and conquer", "count(fib(unary(12)), 0)", "144"),
    ("past a machine word", "factorial(25)", "15511210043330985984000000"),
    ("a literal in a pattern", "name(1/4 + 1/4)", "z"),
    ("another literal", "name(1/3)", "name(1/3)"),
    ("division by zero", "(1 + 1) div (1 - 1) + 3", "2 div 0 + 3"),
    ("a float that would not be finite", "sqrt(1.0 - 2.0)", "sqrt(-1.0)"),
    ("a default comes last, wherever it is written", "alike('a, 'a)", "true"),
    ("two injections differ", """alike('a, "a")""", "false"),
    ("a default takes a stuck argument", "guard(pred(z), z)", "pred(z)"),
    ("and a variable", "alike(x, y)", "false"),
    ("the first of two defaults", "sign(-1)", '"-"'),
    ("the second", "sign(1)", '"small"'),
    ("neither, since a rule applies", "sign(0)", '""'),
    ("nothing applies", "sign(10)", "sign(10)"),
    ("an identifier in a pattern", """kind(id("o" ++ "ut"))""", '"keyword"'),
    ("and in a condition", "kind('abc)", '"abc"'),
    ("that fails", "kind('xyz)", '"other"'),
    ("a text that looks like code", r"""kind("*/\\\"" ++ chr(0) ++ "%s'")""", '"odd"'),
    ("the same up to a NUL", r"""kind("*/\\\"")""", '"other"'),
    ("any plane", r'ord(substring("é\u{0}\u{10ffff}", 2, 5))', "1114111"),
    ("a text operation with no result", 'ord("ab") + 1', 'ord("ab") + 1'),
    ("a stuck text is no literal", 'alike(chr(-1), "")', "false"),
    ("but equals itself", "alike(chr(-1), chr(0 - 1))", "true"),
    ("equal texts, built in two ways", 'alike(append("", 150), prepend("", 150))', "true"),
    ("a memoised function", "ways(10)", "89"),
]

#: The runtime under sanitizers. It collects every few steps, and hands over every offer it can.
STRESS = (
    """sh -c 'cc "$@" -O0 -fsanitize=address,undefined -fno-sanitize-recover=all"""
    " -DNURSERY=4 -DLEAST_OLD=64 -DSLICE=3 -DPATIENCE=0' cc"
)
FAST = ["python", "native", "stressed"]
ALL = ["reference", *FAST]


class Engine:
    """An `Evaluator` that also reads text. `stressed` is the native engine under `STRESS`."""

    def __init__(self, system, name, **options):
        self.system = system
        self._stressed = name == "stressed"
        if self._stressed:
            name, options = "native", {"jobs": 3, **options}
        self._evaluator = Evaluator(system, name, **options)

    def read(self, text):
        return notation_of(self.system).read(text, variables=specification().variables)

    def __call__(self, term, **limits):
        term = self.read(term) if isinstance(term, str) else term
        with mock.patch.dict(os.environ, {"CC": STRESS} if self._stressed else {}):
            try:
                return self._evaluator.evaluate(term, Limits(**limits))
            except NativeError as error:
                if self._stressed and "cannot find" in error.hint:
                    pytest.skip("the C compiler has no sanitizer libraries")
                raise


@functools.cache
def specification():
    return Loader().load_text(TEXT)


@functools.cache
def engine(name):
    system = specification().system
    terms = [Engine(system, "reference").read(term) for _, term, _ in CASES]
    return Engine(system.covering(*terms), name)  # So that one build serves them all.


def symbol(name):
    return next(s for s in specification().system.symbols if s.name == name)
