"""Systems and certificates in a line, and tables of the uses of a rule.

A system is written `f(0) = 0; f(s(x)) = x when x != 0 and g(x) = y; g(x)`, where a term alone only
declares its symbols. It always has `0` and `s`. No prover has a hand in anything here.

A name gives a symbol its role and result sort, as listed below, and by default it is a function
into N. It takes what it is applied to, is hidden if it starts with `_`, and is partial if it ends
so. Numbers other than `0` are literals, as is `zero`. A default ends in `otherwise`.
The operators in `LAWS` have laws, and a system has the rules to which their units collapse its own.
"""

import ast
import itertools

import pytest

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.confluence.peaks import FiniteReducts, Peak
from asfpy.kernel.coverage.representatives import Representatives
from asfpy.kernel.coverage.values import Cover
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import Fact, _make, assume, numbers_of
from asfpy.kernel.layer import Layer
from asfpy.kernel.moves import Move
from asfpy.kernel.normal_forms import Divergence, Recurrence
from asfpy.rewrite.reference import reducts
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import symbols_in
from asfpy.terms.derived import conditional, derived_rules, spread, tupling
from asfpy.terms.digest import digest
from asfpy.terms.interpretation import Argument, Arithmetic, Meaning, Weights
from asfpy.terms.laws import with_collapsed
from asfpy.terms.literal import literal
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Literals, Role, Sort, Symbol, tuple_sort
from asfpy.terms.structure import symbols
from asfpy.terms.system import Parameter, System
from asfpy.terms.term import App, Var

N, BOOL, BOX, ITEM = Sort("N"), Sort("BOOL"), Sort("BOX"), Sort("ITEM", parameter=True)
INT, FLOAT = Sort("INT", literals=Literals.INTEGER), Sort("FLOAT", literals=Literals.FLOAT)
VARIABLES = {"x": N, "y": N, "z": N, "x1": N, "p": BOOL, "i": INT, "j": INT, "r": FLOAT, "e": ITEM}
VARIABLES |= {"x2": N, "e2": ITEM, "e3": ITEM, "bx": BOX}
VARIABLES |= {"A": N, "B": N, "K": INT}  # For the nonterminals of grammars.
KINDS = {
    name: (role, sort)
    for role, sort, names in [
        (Role.CONSTRUCTOR, N, "0 s new"),
        (Role.CONSTRUCTOR, BOOL, "true false"),
        (Role.CONSTRUCTOR, BOX, "box"),
        (Role.CONSTRUCTOR, INT, "huge"),
        (Role.FUNCTION, BOOL, "even"),
        (Role.FUNCTION, INT, "count"),
        (Role.FUNCTION, ITEM, "first"),
        (Role.FUNCTION, BOX, "lost_"),
        (Role.PARAMETER, N, "formal"),
        (Role.PARAMETER, BOOL, "flag below"),
        (Role.PARAMETER, ITEM, "item item1 item2"),
        (Role.PRIMITIVE, None, "add quotient power negate sqrt substring absolute unheard_of"),
        (Role.PRIMITIVE, None, "subtract multiply remainder gcd"),
    ]
    for name in names.split()
}
NONE = Symbol("none", (), N, role=Role.CONSTRUCTOR)
KINDS["none"] = NONE.role, N
LAWS = {
    "bag": {"assoc": True, "comm": True, "unit": NONE},
    "seq": {"assoc": True, "unit": NONE},
    "ac": {"assoc": True, "comm": True},
    "cat": {"assoc": True},
    "mix": {"comm": True},
    "tie": {"unit": NONE},
    "ints": {"assoc": True, "comm": True, "unit": literal(INT, 0).symbol},
    "loose": {"assoc": True, "comm": True, "unit": Symbol("formal", (), N, role=Role.PARAMETER)},
}


def _symbol(name, sorts):
    if name in LAWS:
        return Symbol(name, sorts[:2], sorts[0], role=Role.CONSTRUCTOR, **LAWS[name])
    truth = tuple(Symbol(word, (), BOOL, role=Role.CONSTRUCTOR) for word in ("true", "false"))
    if name == "ite":
        return conditional(*truth, sorts[1])
    if name in ("less", "at_least"):
        operation = name.replace("_", "-")
        return Symbol(name, sorts, BOOL, role=Role.PRIMITIVE, operation=operation, uses=truth)
    if len(sorts) == 1 and sorts[0].components:
        return spread(_symbol(name, sorts[0].components))
    role, result = KINDS.get(name.lstrip("_"), (Role.FUNCTION, N))
    operation = name.lstrip("_") if role is Role.PRIMITIVE else ""
    return Symbol(
        name, sorts, result or sorts[0], role=role, operation=operation, partial=name[-1] == "_"
    )


def _term(node):
    match node:
        case ast.Name(name) if name in VARIABLES:
            return Var(name, VARIABLES[name])
        case ast.Name("zero"):
            return literal(INT, 0)
        case ast.Name(name) | ast.Constant(0 as name):
            return App(_symbol(str(name), ()))
        case ast.Call(ast.Name(name), args):
            below = tuple(map(_term, args))
            return App(_symbol(name, tuple(arg.sort for arg in below)), below)
        case ast.Tuple(args):
            below = tuple(map(_term, args))
            return App(tupling(tuple_sort(tuple(arg.sort for arg in below))), below)
    value = ast.literal_eval(node)
    return literal(INT if isinstance(value, int) else FLOAT, value)


def terms(text):
    return tuple(map(_term, ast.parse(f"[{text}]", mode="eval").body.elts))


def term(text):
    (found,) = terms(text)
    return found


def roots(text):
    return frozenset(found.symbol for found in terms(text))


def conditions(text):
    parts = (part for part in text.split(" and ") if part)
    return tuple(
        Condition(*terms(c.replace("!", "").replace("=", ",")), "!" not in c) for c in parts
    )


def rules(text):
    def rule(line):
        sides, _, when = line.removesuffix(" otherwise").partition(" when ")
        return Rule(
            *terms(sides.replace("=", ",")),
            conditions(when),
            tag=line,
            default=line.endswith(" otherwise"),
        )

    return tuple(dict.fromkeys(rule(line.strip()) for line in text.split(";") if "=" in line))


def axioms(text):
    return tuple(Axiom(rule.left, rule.right, rule.conditions) for rule in rules(text))


def system(text="", *, hide="", assume="", **fields):
    fields |= {"parameters": (Parameter("P", "M", (), axioms(assume)),)} if assume else {}
    own = with_collapsed(rules(text))
    alone = (term(line) for line in text.split(";") if line.strip() and "=" not in line)
    used = (*symbols(term("s(0)"), *alone), *symbols_in(own))
    used = (g for f in used for g in (f, *f.uses, f.unit) if g)
    every = dict.fromkeys(f for f in used if f.role is not Role.LITERAL)
    sorts = dict.fromkeys(sort for f in every for sort in (*f.arguments, f.result))
    supplied = (rule for f in every for rule in derived_rules(f))
    hidden = frozenset(f for f in every if f.name.startswith("_") or f.name in hide.split())
    hidden |= {BOX} if any(f.name == "_box" for f in every) else set()
    return System("M", tuple(sorts), tuple(every), (*own, *supplied), hidden, **fields)


def layer(own, *imports, **options):
    return Layer(system(";".join((*imports, own)), **options), tuple(map(system, imports)))


def extension(own, *imports, **options):
    whole, base = system(";".join((*imports, own)), **options), system(";".join(imports))
    parts = tuple(map(system, imports))
    return Extension(whole, base, parts, frozenset(map(digest, parts)))


def cover(values="0, s(0)", patterns="", doubtful=""):
    """The values are given by their representatives."""
    return Cover(roots(values), terms(values), terms(patterns), roots(doubtful))


def representatives(of, values="0, s(0)"):
    return Representatives(of.symbols, tuple(of.rules_of), roots(values), terms(values))


def meanings(of, **formulas):
    """Each formula is in the arguments x and y. That of `0` is called `o`."""

    def formula(node):
        if isinstance(node, ast.BinOp):
            sign = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Pow: "^"}[type(node.op)]
            return Arithmetic(sign, formula(node.left), formula(node.right))
        return Argument("xy".index(node.id)) if isinstance(node, ast.Name) else node.value

    texts = {f: formulas.get(f.name.replace("0", "o")) for f in of.symbols}
    return tuple(Meaning(f, formula(ast.parse(t).body[0].value)) for f, t in texts.items() if t)


def weights(of, least=0, **formulas):
    return Weights(meanings(of, **formulas), least)


def reduction(of, text):
    """The start and the moves of `a > b > c`. A step that there is not goes to the first rule."""
    path, moves = terms(text.replace(">", ",")), []
    for before, after in itertools.pairwise(path):
        found = (Move(s.rule, s.position, after) for s in reducts(of, before) if s.term == after)
        moves.append(next(found, None) or Move(of.rules[0], (), after))
    return path[0], tuple(moves)


def peak(of, left="a > 0", right="a > s(0)", apart=None):
    """Unless they are `apart` for another reason, each end is said to be its only reduct."""
    (start, ours), (_, theirs) = reduction(of, left), reduction(of, right)
    ends = Peak(start, (ours, theirs), None).ends
    return Peak(start, (ours, theirs), apart or FiniteReducts(tuple((end,) for end in ends)))


def divergence(of, loop="a > a", position=(), lead=None, entry=()):
    start, moves = reduction(of, loop)
    way_in = reduction(of, lead) if lead else (start, ())
    return Divergence(*way_in, entry, Recurrence(start, moves, position))


def altered(fact, **fields):
    """A forgery, by the kernel's private means, for premises that `assume` cannot give."""
    return _make(*(fields.get(name, getattr(fact, name)) for name in Fact.__slots__))


def granted(claim, subject, about=""):
    """A premise that owes nothing, and speaks of the roots of some terms."""
    numbers = numbers_of(roots(about), getattr(subject, "system", subject))
    return altered(assume(claim, subject), given=(), symbols=numbers)


def denied(claim, subject, witness="0"):
    return altered(granted(claim, subject), holds=False, witness=term(witness))


def accepted(why, **changes):
    return pytest.param(True, changes, id=why)


def refused(why, **changes):
    return pytest.param(False, changes, id=why)


def table(*rows, proves=None, refutes=None):
    """Make a test of a function that uses a rule. With its defaults, that use is accepted.

    Each row changes some of them. The complaint is not looked at, so that a check counts as tested
    only if nothing else refuses the use.
    """

    def decorate(use):
        @pytest.mark.parametrize(("is_right", "changes"), [accepted("as it is"), *rows])
        def test(is_right, changes):
            if not is_right:
                with pytest.raises(InvalidCertificate):
                    use(**changes)
            elif claim := changes.get("claim", proves or refutes):
                fact = use(**changes)
                assert (fact.claim, fact.holds) == (claim, not refutes)
            else:
                assert use(**changes) is None

        return test

    return decorate
