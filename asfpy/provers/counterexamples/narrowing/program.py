"""The rules of a system as decision trees over a graph of calls, each part built when first run.

A call's *slots* are its arguments, and then all that its tree has built or has found inside them.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from asfpy.terms.rule import Condition, Rule, binders
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import bottom_up, size, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_ANSWER = Sort("answer of narrowing")
YES, NO = (Symbol(name, (), _ANSWER) for name in ("yes", "no"))
#: Of two terms of any one sort, whether they have one normal form.
SAME = Symbol("same", (_ANSWER, _ANSWER), _ANSWER, role=Role.PRIMITIVE, uses=(YES, NO))
BOTH = Symbol("both", (_ANSWER, _ANSWER), _ANSWER)
_P = Var("p", _ANSWER)
_BOTH_RULES = Rule(App(BOTH, (App(YES), _P)), _P), Rule(App(BOTH, (App(NO), _P)), App(NO))

# What a `Code` does. They are plain numbers for speed.
UNBUILT, INSPECT, BUILD, REWRITE, FORWARD, STUCK, COMPUTE, COMPARE, HOLE, TOO_LARGE = range(10)
_LARGEST = 2_000
_ROW_WORK = 10
_NODE_WORK = 20


class Node:
    """A call, or with no `code` a value, whose `head` is a symbol or what a literal holds.

    `why` has a bit for each choice that it took to evaluate it so far.
    """

    __slots__ = ("args", "code", "head", "wait", "why")

    def __init__(self, code: "Code | None", head: Any, args: Sequence["Node"] = ()) -> None:
        self.code = code
        self.head = head
        self.args = args
        self.why = 0
        self.wait: Any = None


class _Row(NamedTuple):
    """What is left of a rule: terms with the patterns that they must match, and the right side."""

    tests: Sequence[tuple[Term, Term]]
    right: Term
    bound: dict[Var, Term]


class Code:
    """A place in a decision tree, with the `rows` that may still apply there."""

    build: Callable[[list[Node]], Node]
    branches: dict[Symbol, "Code"]
    #: Where it goes on after building, or if there is no branch.
    next: "Code"

    def __init__(self, kind: int, rows: Iterable[_Row] = (), slots: Sequence[Term] = ()) -> None:
        self.kind = kind
        self.rows = rows
        self.slots = slots
        self.slot = self.work = 0
        #: For a function such as `if` or `∧`, what each answer gives: a slot, or a constant.
        self.outcomes: list[tuple[Symbol, int | Node]] = []


def _slot(number: int, sort: Sort) -> Var:
    return Var(f"{number} ", sort)  # No rule has such a name.


def holds(condition: Condition) -> App:
    same = App(SAME, (condition.left, condition.right))
    return same if condition.positive else App(SAME, (same, App(NO)))


class Program:
    """The code of each function, and of `goal`, a rule for one more."""

    def __init__(self, system: System, goal: Rule) -> None:
        self._rules = {**system.rules_of, BOTH: _BOTH_RULES, goal.left.symbol: (goal,)}
        self._codes: dict[Symbol, Code | None] = {}

    def code(self, f: Symbol) -> Code | None:
        if f not in self._codes:
            if f.role is Role.PRIMITIVE:
                self._codes[f] = Code(COMPARE if f is SAME or f.operation == "equal" else COMPUTE)
            elif rules := self._rules.get(f):
                slots = [_slot(i, sort) for i, sort in enumerate(f.arguments)]
                self._codes[f] = code = Code(UNBUILT, (_row(r, slots) for r in rules), slots)
                code.outcomes = self._outcomes(rules)
        return self._codes.setdefault(f, None)

    def _outcomes(self, rules: Sequence[Rule]) -> list[tuple[Symbol, int | Node]]:
        found: list[tuple[Symbol, int | Node]] = []
        for rule in rules if len(rules) == 2 else ():
            args, right = rule.left.args, rule.right
            plain = all(isinstance(x, Var) for x in args[1:]) and len(set(args)) == len(args)
            key = args[0] if args else None
            if rule.conditions or not (plain and isinstance(key, App) and not key.args):
                return []
            if right in args[1:]:
                found.append((key.symbol, args.index(right)))
            elif isinstance(right, App) and not right.args and right.symbol not in self._rules:
                found.append((key.symbol, Node(None, _head(right.symbol))))
        return found if len(found) == 2 else []

    def expand(self, code: Code) -> int:
        """Decide what unbuilt code does, by the first rule left. Gives the work that this took."""
        rows, slots = [_settled(row) for row in code.rows], code.slots
        if not rows:
            code.kind = STUCK
            return 1
        tests, right, bound = rows[0]
        term = tests[0][0] if tests else substitute(right, bound)
        if term in slots:
            code.kind, code.slot = INSPECT if tests else FORWARD, slots.index(term)
            if tests:
                _branch(code, term, rows)
        elif size(term) > _LARGEST:
            code.kind = TOO_LARGE
        else:
            code.kind = BUILD if tests else REWRITE
            code.build, code.work = self._builder(term, slots)
            code.next = Code(UNBUILT, rows, [*slots, term])
        return _ROW_WORK * len(rows) + _NODE_WORK * code.work

    def _builder(self, term: Term, slots: Sequence[Term]) -> tuple[Any, int]:
        names = {part: f"s[{i}]" for i, part in enumerate(slots)}
        scope: dict[str, Any] = {"Node": Node}
        lines: list[str] = []
        for part in bottom_up(term):
            if part not in names:
                assert isinstance(part, App)
                i, args = len(lines), "".join(f"{names[arg]}, " for arg in part.args)
                scope[f"c{i}"], scope[f"h{i}"] = self.code(part.symbol), _head(part.symbol)
                lines.append(f"t{i} = Node(c{i}, h{i}, ({args}))")
                names[part] = f"t{i}"
        exec(f"def build(s): {'; '.join(lines)}; return {names[term]}", scope)
        return scope["build"], len(lines)


def _head(symbol: Symbol) -> object:
    return symbol if symbol.value is None else symbol.value


def _row(rule: Rule, slots: Sequence[Term]) -> _Row:
    tests = list(zip(slots, rule.left.args, strict=True))
    for i, c in enumerate(rule.conditions):
        answer = App(YES if c.positive else NO)
        tests.append(
            (c.left, c.right) if i in binders(rule) else (App(SAME, (c.left, c.right)), answer)
        )
    return _Row(tests, rule.right, {})


def _settled(row: _Row) -> _Row:
    """With the variables bound that can be. A repeated one, or a literal, asks for a comparison."""
    tests, bound = list[tuple[Term, Term]](), dict(row.bound)
    for open_term, pattern in row.tests:
        term = substitute(open_term, bound)
        if pattern in bound or (isinstance(pattern, App) and pattern.symbol.value is not None):
            tests.append((App(SAME, (term, substitute(pattern, bound))), App(YES)))
        elif isinstance(pattern, Var) and all(x.name.endswith(" ") for x in variables(term)):
            bound[pattern] = term
        else:
            tests.append((term, pattern))
    return _Row(tests, row.right, bound)


def _branch(code: Code, term: Term, rows: Sequence[_Row]) -> None:
    asked = [next((p for t, p in r.tests if t == term and isinstance(p, App)), None) for r in rows]

    def rows_for(f: Symbol, parts: Sequence[Term]) -> Iterable[_Row]:
        for row, pattern in zip(rows, asked, strict=True):
            if pattern is None:
                yield row
            elif pattern.symbol is f:
                i, inside = row.tests.index((term, pattern)), zip(parts, pattern.args, strict=True)
                yield row._replace(tests=[*row.tests[:i], *inside, *row.tests[i + 1 :]])

    code.branches = {}
    for f in dict.fromkeys(pattern.symbol for pattern in asked if pattern):
        parts = [_slot(len(code.slots) + i, sort) for i, sort in enumerate(f.arguments)]
        code.branches[f] = Code(UNBUILT, rows_for(f, parts), [*code.slots, *parts])
    others = [row for row, pattern in zip(rows, asked, strict=True) if pattern is None]
    code.next = Code(UNBUILT, others, code.slots)
