import contextlib
import itertools
import random
from fractions import Fraction

import attrs
import pytest

from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import library_folders
from asfpy.formats.export import ExportError
from asfpy.formats.maude import write_maude
from asfpy.provers.counterexamples.enumeration import NormalForms
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.terms.literal import literal
from asfpy.terms.primitives import LETTERS, OPERATIONS
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import size, symbols
from asfpy.terms.system import System
from asfpy.terms.term import App
from tests.formats.maude_runner import assert_maude_gives, needs_maude, reduce
from tests.formats.samples import AWKWARD, AWKWARD_TERMS, generated, read

#: The cells of `Ā` are found in those of the last text, but not at a code point's start.
TEXTS = ["", "a", "ab", "é", "aéb", "bé😀a", "\0", "\x7f", '" . *** ---( \\\n', "Ā", "\2\0\0Ā"]
BORDERS = {
    "chr": [127, 128, 0xD7FF, 0xD800, 0xDFFF, 0xE000, 0x10FFFF, 0x110000, 10**30],
    "integer": ["0", "-0", "007", "-12", "9" * 30, "-", "--1", "+1", "4/2", " 1", "1 ", "1\0", "٣"],
}


def normal_form(system, term):
    result, _ = normalise(system.covering(term), term, Limits(max_steps=300))
    return "".join(prefix_chunks(result))


def assert_agreement(system, terms, ours=None):
    ours = ours or [normal_form(system, term) for term in terms]
    theirs = [answer.text for answer in reduce(system, terms)]
    assert list(zip(terms, theirs, strict=True)) == list(zip(terms, ours, strict=True))


@needs_maude
@pytest.mark.parametrize("seed", range(10))
def test_overlapping_rules_are_tried_in_our_order(seed):
    module = generated(random.Random(seed))
    assert_agreement(module.system, module.terms)


@needs_maude
def test_names_stay_names(module):
    system = module(AWKWARD).system
    assert_agreement(system, [notation_of(system).read(text) for text in AWKWARD_TERMS])


@needs_maude
def test_names_that_are_maude_syntax():
    names = [
        "***",
        "---(",
        ".",
        "_+_",
        "`",
        '"',
        "a.b",
        "X:Term",
        "'q",
        "$$T",
        "1.0",
        "=",
        "[",
        "s",
    ]
    declarations = "".join(f"(fun |{name}| 1)" for name in names)
    chain = "".join(f"(rule (|{f}| |if|) (|{g}| |if|))" for f, g in itertools.pairwise(names))
    system = read("ari", f"(format TRS) (fun true 0) {declarations} {chain}").system
    true, *functions = system.symbols
    assert_agreement(system, [App(f, (App(true),)) for f in functions])


@needs_maude
def test_selectors_wait_and_conditions_bind(module):
    system = module("""
        module M begin
          exports begin
            sorts N
            functions 0, loop, two : -> N  s, half : N -> N  pick : N # N # N -> N
          end
          variables x, y, z : -> N
          equations
            [1] loop = s(loop)
            [2] two = s(s(0))
            [3] pick(x, 0, y) = x
            [4] pick(x, s(0), y) = y
            [5] half(x) = s(half(y)) when x = s(s(y)), y != s(0)
        end M""").system
    texts = ["pick(two, 0, loop)", "pick(two, two, two)", "half(s(s(two)))", "half(s(two))"]
    assert_agreement(system, [notation_of(system).read(text) for text in texts])


@needs_maude
@pytest.mark.parametrize("letters", ["IB", "IQB", "IQFB", "ISNB"])
def test_every_built_in_operation_on_ordinary_and_undefined_cases(letters):
    sorts = {letter: Sort(kind.value, literals=kind) for kind, letter in LETTERS.items()}
    sorts["B"] = Sort("Bool")
    truth = tuple(Symbol(name, (), sorts["B"]) for name in ("true", "false"))
    values = {
        "I": [-7, 0, 1, 4],
        "Q": [Fraction(-7, 6), 0, 2, Fraction(10**30, 3)],
        "F": [-2.5, 0.0, 0.1, 3.0, 1e308],
    }
    values["S"] = values["N"] = TEXTS
    functions, terms = [], []
    for name, operation in OPERATIONS.items():
        for *arguments, result in (t for t in operation.types.split() if set(t) <= set(letters)):
            profile = tuple(sorts[a] for a in arguments), sorts[result]
            uses = truth * (result == "B")
            symbol = Symbol(name, *profile, role=Role.PRIMITIVE, operation=name, uses=uses)
            functions.append(symbol)
            cases = itertools.product(*(values[a] for a in arguments))
            for args in [*cases, *zip(BORDERS.get(name, ()))]:
                terms.append(App(symbol, tuple(map(literal, symbol.arguments, args))))
    used = tuple(sorts[letter] for letter in letters)
    assert_agreement(System("Numbers", used, (*truth, *functions), ()), terms)


def sample_terms(module):
    """The small closed tests, and the module's own functions on their smallest arguments."""
    yield from (test.left for test in module.tests if test.left.closed and size(test.left) < 500)
    forms = NormalForms(module.system)
    own = [rule.left.symbol for rule in module.own_rules]
    for symbol in dict.fromkeys(own or module.system.visible[-3:]):
        cases = itertools.islice(forms.tuples(symbol.arguments), 0, 9, 4)
        terms = (App(symbol, args) for args in cases)
        yield from (t for t in terms if not any(f.result.parameter for f in symbols(*t.args)))


@needs_maude
@pytest.mark.parametrize("folder", library_folders(), ids=lambda folder: folder.name)
def test_maude_accepts_each_library_module_and_agrees(folder):
    loader, compared = Loader([folder]), 0
    for path in sorted(folder.glob("*.asf")):
        module, ours = loader.load(path.stem), {}
        for term in sample_terms(module):
            with contextlib.suppress(LimitError):
                ours[term] = normal_form(module.system, term)
        # The sample values of a formal sort are constants that the module does not declare.
        known = [*module.system.symbols, *(f for f in symbols(*ours) if f.value is None)]
        system = attrs.evolve(module.system.covering(*ours), symbols=tuple(dict.fromkeys(known)))
        assert_agreement(system, list(ours), list(ours.values()))
        compared += len(ours)
    assert compared >= 10


@needs_maude
def test_maude_multiplies_polynomials_by_the_exported_fft(library):
    system = library("POLY").system
    term, product = notation_of(system).read_pair("times(1; 2; nil, 3; 1; nil)", "3; 7; 2; nil")
    assert_agreement(system, [term], ["".join(prefix_chunks(product))])


def test_a_new_variable_is_refused():
    with pytest.raises(ExportError, match="Maude cannot express a new variable"):
        write_maude(read("trs", "(VAR x) (RULES a -> x)").system)


@needs_maude
def test_axioms_never_rewrite_and_defaults_keep_their_order(module):
    system = module("""
        module M begin
          parameters P begin sorts S functions c, d : -> S  variables x : -> S
            axioms [all] x = c  [same] c = d when <c, d> != <d, c> end P
          exports begin functions f : S -> S {memo}  g : S -> S {partial} end
          variables y : -> S
          equations
            [1] f(y) = g(y) when y != c otherwise
            [2] f(_) = d otherwise
            [3] f(c) = c otherwise
            [4] f(g(_)) = c
        end M""").system
    terms = [notation_of(system).read(text) for text in ("f(c)", "f(d)", "f(f(d))")]
    assert_agreement(system, terms, ["d", "g(d)", "c"])
    assert write_maude(system).count("[nonexec]") == 2


def assert_pairs(system, pairs):
    results = dict(notation_of(system).read_pair(*pair) for pair in pairs.items())
    assert {term: normalise(system, term)[0] for term in results} == results
    assert_maude_gives(system, results)


@needs_maude
def test_a_left_side_collapses_but_never_to_its_right_side(module):
    system = module("""
        module M begin
          exports begin sorts S
            functions 0, 1, a, b, c, memo : -> S  f, g, h : S -> S
              _*_ : S # S -> S {assoc, comm, unit 1}  _;_ : S # S -> S {assoc, unit memo, memo}
              _+_ : S # S -> S {assoc}
          end
          variables x, y, z : -> S
          equations
            [1] x * 0 = 0
            [2] x ; g(z) ; y = g(z)
            [3] (x ; h(z)) * y = h(z)
            [4] f(a) * x = b * x
            [5] f(_) = c
            [6] (a + b) * x = c * x
        end M""").system
    same = {text: text for text in ("0", "g(a)", "h(a)")}
    steps = {"a * 0 * b": "0", "a ; g(b)": "g(b)", "g(b) ; a": "g(b)", "a ; h(b)": "h(b)"}
    steps |= {"a * h(b)": "h(b)", "f(a)": "b", "f(b)": "c", "b + a + b + a": "b + c + a"}
    assert_pairs(system, same | steps)
    assert write_maude(system).count("--- M [4]") == 1


@needs_maude
@pytest.mark.parametrize(
    ("sort", "unit", "other"), [("INTEGER", "-1", "2"), ("STRING", '"é ]"', '"b"')]
)
def test_a_literal_is_a_unit(module, sort, unit, other):
    system = module(f"""
        module M begin imports Strings
          exports begin functions _&_ : {sort} # {sort} -> {sort} {{assoc, unit {unit}}}
            rest : {sort} -> {sort} end
          variables x : -> {sort}  equations [1] rest({other} & x) = x end M""").system
    assert_pairs(system, {f"rest({other})": unit, f"rest({other} & {other})": other})
