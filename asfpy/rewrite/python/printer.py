"""Printing a plan as Python.

A routine becomes a function, and its jumps to itself a loop. Routines that jump to one another in
a cycle become one function with a `state`. Successors around a jump are summed in `extra`. Nothing
of the user's text is printed: symbols are numbers, and constants are named `c0`, `c1` and so on.
A step has the number of its rule in a comment, so that a limit can tell whose line is running.
"""

from collections.abc import Iterator, Sequence

from asfpy.rewrite.plan.operations import INDEX, NOTHING
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.plan.statements import (
    FORCE,
    OPERATORS,
    Add,
    Block,
    Build,
    Call,
    Compute,
    Each,
    If,
    Jump,
    Leap,
    Load,
    Primitive,
    Return,
    Routine,
    Statement,
    Step,
    Switch,
    walk,
)
from asfpy.terms.graphs import components
from asfpy.terms.signature import Literals, Sort, Symbol
from asfpy.terms.term import App, Term, Var, unwind

Lines = Iterator[str]
Case = tuple[int, Lines]
_TYPES = {Literals.INTEGER: "int", Literals.RATIONAL: "Fraction", Literals.FLOAT: "float"}
_TYPES |= dict.fromkeys((Literals.STRING, Literals.IDENTIFIER), "not tuple")
_LONGEST_LADDER = 6


def _indented(lines: Lines) -> Lines:
    return (" " + line for line in lines)


def _bisect(key: str, cases: Sequence[Case]) -> Lines:
    """Branch on an integer. The cases are sorted."""
    if len(cases) <= _LONGEST_LADDER:
        for i, (value, body) in enumerate(cases):
            yield f"{'elif' if i else 'if'} {key} == {value}:"
            yield from _indented(body)
        return
    middle = len(cases) // 2
    yield f"if {key} < {cases[middle][0]}:"
    yield from _indented(_bisect(key, cases[:middle]))
    yield "else:"
    yield from _indented(_bisect(key, cases[middle:]))


class Printer:
    def __init__(self, plan: Planner) -> None:
        self.plan = plan
        self.layout = plan.layout
        #: The names that the printed code gives to constant terms and to built-in operations.
        self.constants: dict[Term, str] = {}
        self.primitives: dict[Symbol, str] = {}
        self._group: dict[int, int] = {}
        self._sums = False
        #: How many searches the statement in hand is inside of.
        self._searches = 0

    def functions(self) -> Iterator[str]:
        """The text of each function."""
        jumps = [
            [s.call.routine for s in walk(routine.body) if isinstance(s, Jump) and self.loops(s)]
            for routine in self.plan.routines
        ]
        for group in components(range(len(jumps)), jumps.__getitem__):
            if group != [FORCE]:
                yield "\n".join(self._function(group, cyclic=group[0] in jumps[group[0]]))

    def loops(self, jump: Jump) -> bool:
        """Whether a jump can be made without a new frame."""
        return all(isinstance(statement, Add) for statement in jump.context)

    def prologue(self) -> Lines:
        yield "global fuel"

    def _function(self, group: list[int], cyclic: bool) -> Lines:
        routines = [self.plan.routines[number] for number in group]
        self._group = {number: state for state, number in enumerate(group)}
        jumps = [s for r in routines for s in walk(r.body) if isinstance(s, Jump)]
        self._sums = any(jump.context and self.loops(jump) for jump in jumps)
        if len(group) == 1:
            yield f"def f{group[0]}({self.operands(routines[0].parameters)}):"
            body = self.body(routines[0])
        else:
            for state, routine in enumerate(routines):
                given = self.operands(routine.parameters)
                keywords = "".join(f", {x.name}={x.name}" for x in routine.parameters)
                yield f"def f{group[state]}({given}): return g{group[0]}({state}{keywords})"
            names = dict.fromkeys(x.name for routine in routines for x in routine.parameters)
            yield f"def g{group[0]}(state{''.join(f', {name}=None' for name in names)}):"
            cases = [(i, self.body(r)) for i, r in enumerate(routines)]
            body = _bisect("state", cases)
        yield from _indented(self.prologue())
        if self._sums:
            yield " extra = 0"
        if cyclic or len(group) > 1:
            yield " while True:"
            body = _indented(body)
        yield from _indented(body)

    def operand(self, term: Term) -> str:
        if isinstance(term, Var):
            return term.name
        if term is NOTHING or term.sort is INDEX:
            return str(term.symbol.value)
        if (count := self._numeral(term)) is not None:
            return hex(count)
        return self.constants.setdefault(term, f"c{len(self.constants)}")

    def operands(self, terms: Sequence[Term]) -> str:
        return ", ".join(map(self.operand, terms))

    def _numeral(self, term: App) -> int | None:
        if numerals := self.layout.counted.get(term.sort):
            count, base = unwind(numerals.successor, term)
            if isinstance(base, App) and base.symbol is numerals.zero:
                return count
        return None

    def body(self, routine: Routine) -> Lines:
        return self.block(routine.body)

    def block(self, block: Block) -> Lines:
        for i, statement in enumerate(block):
            if isinstance(statement, Step):
                yield from self.step(statement, slow=self.plan.is_slow(block[i:]))
            else:
                yield from self.statement(statement)

    def step(self, step: Step, slow: bool) -> Lines:
        if step.counted:
            yield f"fuel -= 1 #{step.rule}"
            if slow:
                yield f"if fuel < 0: poll({step.rule})"
        elif slow:
            yield f"condition({step.rule}) #{step.rule}"
        else:
            yield f"#{step.rule}"

    def statement(self, statement: Statement) -> Lines:
        match statement:
            case Load(target, source, index):
                yield f"{target.name} = {source.name}[{index + 1}]"
            case Add(target, source, count):
                change = f" {'+' if count > 0 else '-'} {abs(count):#x}" if count else ""
                yield f"{target.name} = {self.operand(source)}{change}"
            case Build(target, symbol, args):
                yield f"{target.name} = {self._cell(symbol, args)}"
            case Call(target):
                yield f"{target.name} = {self._call(statement)}"
            case Return(value):
                yield self._return(self.operand(value))
            case Jump():
                yield from self._jump(statement)
            case Leap():
                yield from self.leap(statement)
            case Switch():
                yield from self._switch(statement)
            case If(left, right, equal, body):
                yield f"if {'' if equal else 'not '}({self._equality(left, right)}):"
                yield from _indented(self.block(body))
            case Primitive(symbol, args):
                yield from self._primitive(symbol, [self.operand(arg) for arg in args])
            case Each():
                yield from self._each(statement)
            case Compute(target):
                yield f"{target.name} = {self._computed(statement)}"

    def _computed(self, statement: Compute) -> str:
        operator = f"o{self.layout.numbers[statement.operator]}"
        return f"{operator}.{statement.operation}({self.operands(statement.args)})"

    def _each(self, each: Each) -> Lines:
        """A jump to the head of the function has to break out of each search first."""
        jumps = (s for s in walk(each.body) if isinstance(s, Jump))
        breaks = any(self.loops(jump) and jump.call.routine in self._group for jump in jumps)
        yield from ["jumped = False"] * (breaks and not self._searches)
        yield f"for {each.target.name} in {self._computed(each)}:"
        self._searches += 1
        yield f" attempt({each.rule})"
        yield from _indented(self.block(each.body))
        self._searches -= 1
        yield from [f"if jumped: {'break' if self._searches else 'continue'}"] * breaks

    def _primitive(self, symbol: Symbol, args: list[str]) -> Lines:
        types = [_TYPES[sort.literals] for sort in symbol.arguments if sort.literals]
        tests = [f"type({arg}) is {name}" for arg, name in zip(args, types, strict=True)]
        value, operator = "v", OPERATORS.get(symbol.operation)
        if operator and types[0] == "float" and not symbol.uses:
            tests.append(f"(v := {args[0]} {operator} {args[1]} + 0.0) - v == 0.0")  # It is finite.
        elif operator and types[0] != "Fraction" and symbol.operation != "multiply":
            value = f"({args[0]} {operator} {args[1]})"  # It takes linear time and memory.
        else:
            name = self.primitives.setdefault(symbol, f"p{len(self.primitives)}")
            tests.append(f"(v := {name}({', '.join(args)})) is not None")
        if symbol.uses:
            true, false = (self.operand(App(constant)) for constant in symbol.uses)
            value = f"({true} if {value} else {false})"
        grows = symbol.result.literals not in (None, Literals.FLOAT)
        yield f"if {' and '.join(tests)}:"
        yield from _indented(self.computed(value, grows))

    def computed(self, value: str, grows: bool) -> Lines:
        """Leave with the result of a built-in operation."""
        # No rule polls while a recursion returns, but its numbers and texts may grow.
        yield "if (fuel := fuel - 1) < 0: poll()" if grows else "fuel -= 1"
        yield self._return(value)

    def _return(self, value: str) -> str:
        return f"return {value} + extra" if self._sums else f"return {value}"

    def _cell(self, symbol: Symbol, args: tuple[Term, ...]) -> str:
        if not args:
            return self.operand(App(symbol))
        cell = f"({self.layout.numbers[symbol]}, {self.operands(args)})"
        return f"Base({cell})" if symbol.result in self.layout.counted else cell

    def _call(self, call: Call) -> str:
        args, name = self.operands(call.args), f"f{call.routine}"
        if not call.memo:
            return f"{name}({args})"
        key = f"key := ({call.routine}, *map(fingerprint, [{args}]))"
        return f"memo[key] if ({key}) in memo else memo.setdefault(key, {name}({args}))"

    def _jump(self, jump: Jump) -> Lines:
        call = jump.call
        if not self.loops(jump):
            last = jump.context[-1] if jump.context else call
            yield from self.block([call, *jump.context, Return(last.target)])
        elif call.routine not in self._group:
            yield self._return(self._call(call))
        else:
            if count := sum(s.count for s in jump.context if isinstance(s, Add)):
                yield f"extra += {count:#x}"
            parameters = self.plan.routines[call.routine].parameters
            moves = [(p, a) for p, a in zip(parameters, call.args, strict=True) if p != a]
            if moves:
                targets, values = zip(*moves, strict=True)
                yield f"{self.operands(targets)} = {self.operands(values)}"
            if len(self._group) > 1:
                yield f"state = {self._group[call.routine]}"
            yield "jumped = True; break" if self._searches else "continue"

    def leap(self, leap: Leap) -> Lines:
        strides = [(self.operand(s.parameter), s.least, s.change) for s in leap.strides if s.change]
        rooms = [f"(int({x}) - {least}) // {-d}" for x, least, d in strides if d < 0]
        yield f"if {' and '.join(f'{x} >= {least}' for x, least, _ in strides if least)}:"
        yield f" k = {'min' * (len(rooms) > 1)}({', '.join(rooms)})"
        yield " fuel -= k; k += 1"
        yield from (f" {x} = {x} + k * {d}" for x, _, d in strides)
        yield from [f" extra += k * {leap.gain}"] * bool(leap.gain)
        yield " continue"

    def _equality(self, left: Term, right: Term) -> str:
        a, b = self.operand(left), self.operand(right)
        constants = [side for side in (left, right) if isinstance(side, App)]
        if len(constants) == 2:
            return str(left == right)
        if left.sort is INDEX:
            return f"{a} == {b}"
        for side in constants:
            if self._numeral(side) is not None or side.symbol.value is not None:
                return f"{a} == {b}"
            if not side.symbol.arguments:
                return f"{a} is {b}"
        if left.sort.literals:
            return f"equal({a}, {b}) if isinstance({a}, tuple) else {a} == {b}"
        return f"{a} is {b} or equal({a}, {b})"

    def _switch(self, switch: Switch) -> Lines:
        name, sort = switch.subject.name, switch.subject.sort
        tests: list[tuple[str, Lines]] = []
        numerals: list[Case] = []
        cells: list[Case] = []
        for head, body in switch.cases:
            if isinstance(head, int):
                tests.insert(0, (f"{name} >= {head:#x}", self.block(body)))
            elif isinstance(head, App) and (count := self._numeral(head)) is not None:
                numerals.append((count, self.block(body)))
            else:
                number = self.layout.numbers[head.symbol if isinstance(head, App) else head]
                cells.append((number, self.block(body)))
        numerals.sort(key=lambda case: case[0])
        cells.sort(key=lambda case: case[0])
        if len(numerals) > 1:
            tests.append((f"type({name}) is int", _bisect(name, numerals)))
        else:
            tests += [(f"{name} == {count:#x}", body) for count, body in numerals]
        key = f"{name}[0]" if len(cells) < 3 else "k"
        ladder = iter([*([f"k = {name}[0]"] if key == "k" else []), *_bisect(key, cells)])
        if cells and not self._has_numbers(sort):
            yield from ladder
            return
        if cells:
            tests.insert(0, (f"isinstance({name}, tuple) and {name}[0]", ladder))
        for i, (test, lines) in enumerate(tests):
            yield f"{'elif' if i else 'if'} {test}:"
            yield from _indented(lines)

    def _has_numbers(self, sort: Sort) -> bool:
        return sort in self.layout.counted or sort.literals is not None
