"""Printing a routine as C, against `runtime/runtime.h`.

A routine becomes a function, its jumps to itself a loop, and its other jumps tail calls. One that
is watchful polls the limits on entry. Nothing of the user's text is printed: symbols and constants
are numbers.
"""

from collections.abc import Callable, Iterator, Sequence

from asfpy.rewrite.native.flow import allocates, collects, disturbs, leaves, offered, prepaid, reads
from asfpy.rewrite.native.frame import Frame, Live
from asfpy.rewrite.native.image import ONE, successors
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.plan.statements import (
    FORCE,
    OPERATORS,
    Add,
    Block,
    Build,
    Call,
    Claim,
    Compute,
    Each,
    If,
    Jump,
    Leap,
    Load,
    Offer,
    Primitive,
    Return,
    Statement,
    Step,
    Switch,
    branches,
    operands,
    walk,
)
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.term import App, Term, Var

Lines = Iterator[str]
_IN_CALL = 6
#: The largest arity for which the runtime has a function that makes a cell.
_MADE = 3


def name_of(routine: int) -> str:
    return "force" if routine == FORCE else f"f{routine}"


def signature(plan: Planner, routine: int) -> str:
    parameters = plan.routines[routine].parameters[:_IN_CALL]
    return f"Value f{routine}({', '.join(f'Value {x.name}' for x in parameters) or 'void'})"


class Function:
    """Prints one routine. `operand` gives the C for a register or a constant."""

    def __init__(self, plan: Planner, number: int, operand: Callable[[Term], str]) -> None:
        self.plan = plan
        self.operand = operand
        self.number = number
        self.routine = plan.routines[number]
        #: The routines that it names, and those that it has the runtime call by number.
        self.called = {number}
        self.listed: set[int] = set()
        contexts = [s.context for s in walk(self.routine.body) if isinstance(s, Jump) and s.context]
        #: Whether it builds its result from the top down, and the values which that keeps alive.
        self.builds = bool(contexts)
        has_cells = any(isinstance(s, Build) for context in contexts for s in context)
        self.unfinished = ["root", "hole"] if has_cells else []
        self.counted = int(any(c[-1].target.sort in self.plan.layout.counted for c in contexts))
        self.variables: dict[str, None] = {}
        self.prepaid = prepaid(self.routine.body)

    def lines(self) -> Lines:
        names = [x.name for x in self.routine.parameters]
        frame = Frame(dict.fromkeys(names + self.unfinished), has_paid=bool(self.prepaid))
        body = ["fuel--;"] * bool(self.prepaid)
        body += self._poll(frame) if self.number in self.plan.watchful else ()
        body += self.block(self.routine.body, frame, None)
        yield signature(self.plan, self.number) + " {"
        yield from (f"Value {name} = more[{i}];" for i, name in enumerate(names[_IN_CALL:]))
        yield f"Value {', '.join(['root = 0', 'hole = 0', 'v', '*cell', *self.variables])};"
        yield "again:;"
        yield from body
        if self.builds:
            yield f"done: return {self._attached('v')};"
        yield "}"

    def block(self, block: Block, frame: Frame, after: Live | None) -> Lines:
        """`after` says which registers are needed if the block falls through."""
        last = {name: i for i, statement in enumerate(block) for name in reads(statement)}
        outside = after if after and not leaves(block) else self.unfinished.__contains__
        for i, statement in enumerate(block):

            def live(name: str, i: int = i) -> bool:
                return last.get(name, -1) > i or outside(name)

            yield from frame.load(x.name for x in operands(statement) if isinstance(x, Var))
            if frame.has_paid and isinstance(statement, Return | Jump):
                yield "fuel++;"
            if isinstance(statement, Step):
                frame.has_paid &= not statement.counted
                yield from self._step(statement, block[i:])
            elif isinstance(statement, Call | Claim):
                yield from self._request(statement, frame, live, block[i + 1 :])
            elif isinstance(statement, Switch | If):
                yield from self._branch(statement, frame, live)
            elif isinstance(statement, Each):
                yield from self._each(statement, frame, live)
            else:
                yield from self._statement(statement, frame, live)

    def _statement(self, statement: Statement, frame: Frame, live: Live) -> Lines:
        match statement:
            case Load(target, source, index) if live(target.name):
                yield self._assign(target.name, f"field({source.name}, {index})", frame)
            case Add() | Build():
                yield self._construct(statement, frame)
            case Offer(call):
                yield from self._offer(call, frame, live)
            case Return(value):
                yield from self._return(self.operand(value), frame)
            case Jump(call) if call.routine == self.number:
                yield from self._loop(statement, frame)
            case Jump(call):
                yield from self._tail_call(call, frame, live)
            case Leap():
                yield from self._leap(statement, frame)
            case Primitive():
                yield from self._primitive(statement, frame)
            case Compute(target):
                yield self._assign(target.name, self._computed(statement), frame)

    def _computed(self, statement: Compute, *more: str) -> str:
        f = statement.operator
        unit = self.operand(App(f.unit)) if f.unit else 0
        operator = f"(Operator){{{self.plan.layout.numbers[f]}, {f.comm:d}, {unit}}}"
        args = ", ".join([operator, *map(self.operand, statement.args), *more])
        return f"law_{statement.operation}({args})"

    def _each(self, each: Each, frame: Frame, live: Live) -> Lines:
        """Each round may collect, so all that the loop needs stays in its slot."""
        name = each.target.name
        yield self._assign(name, "0", frame)
        needed = {name, *reads(each)}.intersection((*frame.fresh, *frame.slots))

        def kept(register: str) -> bool:
            return register in needed or live(register)

        yield from frame.save(kept)
        frame.invalidate()
        inner = frame.copy()
        yield "for (granted--; ; granted--) { if (RARELY(--fuel < 0)) {"
        yield from inner.save(kept)
        yield f"firing = {each.rule + 1}; poll_limits({len(inner.slots)}); }}"
        yield from inner.load([name, *(x.name for x in each.args if isinstance(x, Var))])
        yield f"if (!({name} = {self._computed(each, name)})) break;"
        yield f"sp[{inner.slots.index(name)}] = {name};"
        yield from self.block(each.body, inner, kept)
        yield "}"

    def _assign(self, name: str, value: str, frame: Frame) -> str:
        self.variables[name] = None
        frame.define(name)
        return f"{name} = {value};"

    def _construct(self, statement: Add | Build, frame: Frame) -> str:
        name = statement.target.name
        if isinstance(statement, Add):
            source, change = self.operand(statement.source), successors(abs(statement.count))
            value = (
                f"add({source}, {change:#x})" if statement.count > 0 else f"{source} - {change:#x}"
            )
            return self._assign(name, value, frame)
        number, args = self.plan.layout.numbers[statement.symbol], statement.args
        if not args:
            return self._assign(name, str(number), frame)
        words = [f"{number + (len(args) + 1) * ONE:#x}", *map(self.operand, args)]
        if self.plan.layout.is_stuck(statement.symbol):
            return self._assign(name, f"stuck({', '.join(words)})", frame)
        if len(args) <= _MADE:
            return self._assign(name, f"make{len(args)}({', '.join(words)})", frame)
        stores = "".join(f" cell[{i}] = {word};" for i, word in enumerate(words))
        return (
            f"{self._assign(name, 'hp', frame)} cell = arena + {name}; hp += {len(words)};{stores}"
        )

    def _poll(self, frame: Frame) -> Lines:
        aside = frame.copy()
        yield "if (RARELY(fuel < 0)) {"
        yield from aside.save(lambda _: True)
        yield f"poll_limits({len(aside.slots)});"
        aside.invalidate()
        yield from aside.load(frame.fresh)
        yield "}"

    def _step(self, step: Step, rest: Block) -> Lines:
        slow = self.plan.is_slow(rest)
        if slow or self.plan.computes(rest):
            yield f"firing = {step.rule + 1};"
        if step.counted and id(step) not in self.prepaid:
            yield "fuel--;"
        elif slow and not step.counted:
            yield "fuel--; conditions++;"

    def _invocation(self, call: Call, args: Sequence[str] | None = None) -> str:
        args = args or [self.operand(arg) for arg in call.args]
        if call.memo:
            self.listed.add(call.routine)
            return f"recall({call.routine}, (Value[]){{{', '.join(args) or 0}}})"
        self.called.add(call.routine)
        passed = "".join(f"more[{i}] = {arg}, " for i, arg in enumerate(args[_IN_CALL:]))
        return f"({passed}{name_of(call.routine)}({', '.join(args[:_IN_CALL])}))"

    def _request(self, statement: Call | Claim, frame: Frame, live: Live, rest: Block) -> Lines:
        if isinstance(statement, Claim):
            call = statement.call
            mark, *args = names = offered(call)
            yield from frame.load(names)
            value = f"{mark} == TAKEN ? claim() : {self._invocation(call, args)}"
        else:
            call, value = statement, self._invocation(statement)
        if collects(self.plan, call) and allocates(self.plan, rest):
            value = f"after_call({value})"
        yield from self._call(call.target.name, value, call, frame, live)

    def _call(self, name: str, invocation: str, call: Call, frame: Frame, live: Live) -> Lines:
        if not collects(self.plan, call):
            yield self._assign(name, invocation, frame)
            return
        yield from frame.save(live)
        frame.invalidate()
        line, size = self._assign(name, invocation, frame), len(frame.slots)
        yield f"sp += {size}; {line} sp -= {size};" if size else line

    def _offer(self, call: Call, frame: Frame, live: Live) -> Lines:
        self.listed.add(call.routine)
        yield from frame.save(live)
        values = [f"OFFER + {call.routine} * ONE", *map(self.operand, call.args)]
        for name, value in zip(offered(call), values, strict=True):
            self.variables[name] = None
            yield f"sp[{len(frame.slots)}] = {value};"
            frame.slots.append(name)

    def _return(self, value: str, frame: Frame) -> Lines:
        yield from frame.load(self.unfinished)
        yield f"v = {value}; goto done;" if self.builds else f"return {value};"

    def _attached(self, value: str) -> str:
        return f"attach(root, hole, {value}, {self.counted})"

    def _tail_call(self, call: Call, frame: Frame, live: Live) -> Lines:
        if not self.builds:
            yield f"return {self._invocation(call)};"
            return
        yield from frame.load(self.unfinished)
        if self.plan.cycles[call.routine] == self.plan.cycles[self.number]:
            yield f"if (!root) return {self._invocation(call)};"
        yield from self._call(call.target.name, self._invocation(call), call, frame, live)
        yield from self._return(call.target.name, frame)

    def _loop(self, jump: Jump, frame: Frame) -> Lines:
        yield from frame.load(self.unfinished)
        if jump.context:
            empty, hole = jump.call.target, None
            yield self._assign(empty.name, "0", frame)
            for statement in jump.context:
                read = operands(statement)
                yield from frame.load(x.name for x in read if isinstance(x, Var))
                yield self._construct(statement, frame)
                if empty in read and isinstance(statement, Add):
                    empty = statement.target
                elif empty in read:
                    hole = f"{statement.target.name} + {read.index(empty) + 1} * ONE"
            yield f"root = {self._attached(jump.context[-1].target.name)};"
            yield f"hole = {hole};" if hole else ""
        moves = list(enumerate(zip(self.routine.parameters, jump.call.args, strict=True)))
        yield "{" + "".join(f"Value t{i} = {self.operand(arg)}; " for i, (_, arg) in moves)
        yield "".join(f"{x.name} = t{i}; " for i, (x, _) in moves) + "goto again; }"

    def _leap(self, leap: Leap, frame: Frame) -> Lines:
        strides = [(self.operand(s.parameter), s.least, s.change) for s in leap.strides if s.change]
        yield from frame.load(self.unfinished)
        yield f"if ({' && '.join(f'{x} >> 32 >= {least}' for x, least, _ in strides)}) {{ v = -1;"
        yield from (f"v = least(v, ({x} >> 32) - {n}, {-d});" for x, n, d in strides if d < 0)
        yield "fuel -= v++;"
        for x, _, d in strides:
            yield f"{x} -= v * {-d} * ONE;" if d < 0 else f"{x} = add({x}, repeated(v, {d}));"
        yield f"root = {self._attached(f'repeated(v, {leap.gain})')};" * bool(leap.gain)
        yield "goto again; }"

    def _primitive(self, statement: Primitive, frame: Frame) -> Lines:
        symbol, args = statement.symbol, [self.operand(arg) for arg in statement.args]
        kinds = [sort.literals.value for sort in symbol.arguments if sort.literals]
        tests = " && ".join(f"is_{kind}({arg})" for kind, arg in zip(kinds, args, strict=True))
        if symbol.uses:
            true, false = (self.operand(App(value)) for value in symbol.uses)
            relation = OPERATORS[symbol.operation]
            value = f"{kinds[0]}_compare({', '.join(args)}) {relation} 0 ? {true} : {false}"
        else:
            value = f"{kinds[0]}_{symbol.operation}({', '.join(args)})"
        yield f"if ({tests} && (v = {value})) {{" + " fuel--;" * (id(statement) not in self.prepaid)
        yield from self._return("v", frame)
        yield "}"

    def _branch(self, statement: Switch | If, frame: Frame, live: Live) -> Lines:
        disturbed = any(disturbs(self.plan, body) for body in branches(statement))
        if disturbed:
            stale = set(reads(statement)).difference(frame.fresh)
            yield from frame.save(lambda name: live(name) or name in stale)
        if isinstance(statement, Switch):
            yield from self._switch(statement, frame, live)
        else:
            yield f"if ({'' if statement.equal else '!'}({self._equality(statement)})) {{"
            yield from self.block(statement.body, frame.copy(), live)
            yield "}"
        if disturbed:
            frame.invalidate()

    def _equality(self, test: If) -> str:
        a, b = self.operand(test.left), self.operand(test.right)
        is_word = any(isinstance(t, App) and self._is_word(t) for t in (test.left, test.right))
        if is_word:
            return f"{a} == {b}"
        kind = test.left.sort.literals
        return f"{'equal_texts' if kind and kind.is_text else 'equal'}({a}, {b})"

    def _is_word(self, term: App) -> bool:
        if term.symbol.role is Role.LITERAL:
            return type(term.symbol.value) is int and abs(term.symbol.value) < 1 << 31
        return self.plan.layout.is_atom(term)

    def _switch(self, switch: Switch, frame: Frame, live: Live) -> Lines:
        subject, layout = switch.subject.name, self.plan.layout
        cases = [(head, body) for head, body in switch.cases if not isinstance(head, int)]
        for head, body in switch.cases:
            if isinstance(head, int):
                yield f"if ({subject} >= {successors(head):#x}) {{"
                yield from self.block(body, frame.copy(), live)
                yield "} else" if cases else "}"
        if not cases:
            return
        key = subject
        labels = [
            str(layout.numbers[h]) if isinstance(h, Symbol) else self.operand(h) for h, _ in cases
        ]
        numerals = layout.counted.get(switch.subject.sort)
        if any(isinstance(head, Symbol) for head, _ in cases):
            key = f"head({subject})"
            key = f"{subject} < ONE ? {key} : {subject}" if numerals else key
        elif numerals and len(cases) > 2:  # Neighbouring labels make a table.
            zero = self.operand(App(numerals.zero))
            key, *labels = (f"AS_COUNT({word}, {zero})" for word in (key, *labels))
        yield f"switch ({key}) {{"
        for label, (_, body) in zip(labels, cases, strict=True):
            yield f"case {label}:;"
            yield from self.block(body, frame.copy(), live)
            yield "" if leaves(body) else "break;"
        yield "}"
