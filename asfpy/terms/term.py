"""Terms: immutable, hashable, and safe at any depth and with any sharing.

A node's hash is computed when it is built. Comparing and pickling use explicit stacks and visit
a shared subterm once. A long run of one unary symbol may be held as a `Chain`, which is equal to
the nested applications it stands for and has their hash.

Terms that differ only by the laws of their operators are built alike. An associative operator
takes all its elements as arguments, a commutative one has them in order, and units are left out.
"""

import bisect
import functools
from collections.abc import Iterator
from operator import is_
from typing import TYPE_CHECKING, NoReturn

import attrs

from asfpy.resources.budget import charge
from asfpy.terms.signature import Sort, Symbol

# The hash of f(t) is an affine function of the hash of t, so a chain's has a closed form.
_MODULUS = (1 << 61) - 1
_FACTOR = 0x1B873593CC9E2D51
_SERIES = pow(_FACTOR - 1, -1, _MODULUS)


@attrs.frozen(repr=False, unsafe_hash=False, eq=False)
class Var:
    """A variable. Two are equal when they have one name and one sort."""

    name: str
    sort: Sort
    _hash: int = attrs.field(init=False)

    closed = False

    @_hash.default
    def _initial_hash(self) -> int:
        return hash((self.name, self.sort)) % _MODULUS

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Var) and self.name == other.name and self.sort is other.sort

    def __reduce__(self) -> tuple[object, ...]:
        return Var, (self.name, self.sort)

    def __repr__(self) -> str:
        return self.name


class App:
    """A function symbol applied to its arguments. It is `closed` if it holds no variable.

    An associative one may be given any number. With only one besides units, that one results.
    """

    __slots__ = ("_hash", "args", "closed", "symbol")
    __match_args__ = ("symbol", "args")

    symbol: Symbol
    args: tuple["Term", ...]
    closed: bool
    _hash: int

    def __new__(cls, symbol: Symbol, args: tuple["Term", ...] = ()) -> "App":
        if symbol.has_laws:
            args = _canonical(symbol, args)
            if len(args) < 2:
                return args[0] if args else App(symbol.unit)  # type: ignore[return-value, arg-type]
        self = _allocate(cls)
        _set_symbol(self, symbol)
        _set_args(self, args)
        if len(args) == 1:
            _set_hash(self, (args[0]._hash * _FACTOR + hash(symbol)) % _MODULUS)
            _set_closed(self, args[0].closed)
            return self
        value, closed = hash(symbol), True
        for arg in args:
            value = hash((value, arg._hash))
            closed = closed and arg.closed
        _set_hash(self, value % _MODULUS)
        _set_closed(self, closed)
        return self

    @property
    def sort(self) -> Sort:
        return self.symbol.result

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise attrs.exceptions.FrozenInstanceError

    def __delattr__(self, name: str) -> NoReturn:
        raise attrs.exceptions.FrozenInstanceError

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return isinstance(other, App) and self._hash == other._hash and _equal(self, other)

    def __reduce__(self) -> tuple[object, ...]:
        return _from_table, (_to_table(self),)

    def __repr__(self) -> str:
        return _sketch(self, depth=6)


_allocate = object.__new__
_set_symbol, _set_args, _set_closed, _set_hash = (
    vars(App)[slot].__set__ for slot in ("symbol", "args", "closed", "_hash")
)


class Chain(App):
    """A unary symbol applied `count` times to `base`. Build one with `iterate`.

    `args` unfolds one level when it is first read, so code that knows nothing of chains is
    right, though it takes time in `count`.
    """

    __slots__ = ("base", "count")

    base: "Term"
    count: int

    def __new__(cls, symbol: Symbol, count: int, base: "Term") -> "Chain":
        self, power = _allocate(cls), pow(_FACTOR, count, _MODULUS)
        _set_symbol(self, symbol)
        _set_closed(self, base.closed)
        _set_hash(self, (base._hash * power + hash(symbol) * (power - 1) * _SERIES) % _MODULUS)
        object.__setattr__(self, "count", count)
        object.__setattr__(self, "base", base)
        return self

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "args":
                raise AttributeError(name)
            _set_args(self, (iterate(self.symbol, self.count - 1, self.base),))
            return self.args


Term = Var | App

_SHORTEST_CHAIN = 16
_ELEMENT_WORK = 2


def iterate(symbol: Symbol, count: int, base: Term) -> Term:
    """Apply a unary symbol `count` times, in constant space."""
    if isinstance(base, Chain) and base.symbol is symbol:
        count, base = count + base.count, base.base
    if count >= _SHORTEST_CHAIN:
        return Chain(symbol, count, base)
    for _ in range(count):
        base = App(symbol, (base,))
    return base


def unwind(symbol: Symbol, term: Term) -> tuple[int, Term]:
    """Count and strip the applications of a unary symbol at the top of a term."""
    count = 0
    while isinstance(term, App) and term.symbol is symbol:
        if isinstance(term, Chain):
            count, term = count + term.count, term.base
        else:
            count, term = count + 1, term.args[0]
    return count, term


def elements(operator: Symbol, term: Term) -> tuple[Term, ...]:
    """A term as a list or bag of an associative operator. Its unit has none."""
    if isinstance(term, App) and term.symbol is operator:
        return term.args
    return () if isinstance(term, App) and term.symbol is operator.unit else (term,)


def _canonical(operator: Symbol, args: tuple[Term, ...]) -> tuple[Term, ...]:
    if operator.assoc:
        runs = [elements(operator, arg) for arg in args]
    else:
        runs = [(arg,) for arg in args if isinstance(arg, Var) or arg.symbol is not operator.unit]
    longest = list(runs.pop(runs.index(max(runs, key=len)))) if operator.comm and runs else []
    items = [item for run in runs for item in run]
    charge(_ELEMENT_WORK * (2 + len(items)) + len(longest) // 4)
    if not operator.comm:
        return tuple(items)
    if len(items) * 8 > len(longest):
        return tuple(sorted(longest + items, key=_in_order))
    for item in items:
        bisect.insort(longest, item, key=_in_order)
    return tuple(longest)


def rank(head: Symbol | Var) -> tuple[object, ...]:
    """The place of a root in the order of terms: literals, functions by arity and name, variables.

    It depends on nothing but the declaration, so that all engines and runs agree.
    """
    if isinstance(head, Var):
        return 2, head.name
    return _function_rank(head) if head.value is None else (0, head.value)


@functools.lru_cache(maxsize=4096)
def _function_rank(f: Symbol) -> tuple[object, ...]:
    sorts = [(sort.name, sort.module) for sort in f.arguments]
    return 1, f.arity, f.name, sorts, f.module, f.origin, repr(f.bindings), str(f.place), id(f)


def compare(a: Term, b: Term) -> int:
    """Order two terms of one sort: by their roots, the number of their arguments, and those."""
    if a == b:
        return 0
    while isinstance(a, App) and isinstance(b, App) and a.symbol is b.symbol:
        if isinstance(a, Chain) or isinstance(b, Chain):
            f = a.symbol
            (m, a), (n, b) = unwind(f, a), unwind(f, b)
            a, b = iterate(f, m - min(m, n), a), iterate(f, n - min(m, n), b)
        elif len(a.args) != len(b.args):
            return len(a.args) - len(b.args)
        else:
            a, b = next(pair for pair in zip(a.args, b.args, strict=True) if pair[0] != pair[1])
    first, second = (rank(t.symbol if isinstance(t, App) else t) for t in (a, b))
    return -1 if first < second else 1


_in_order = functools.cmp_to_key(compare)


def nested(term: App, *, left: bool = False) -> App:
    """An application of an associative operator as one of two arguments, only to be shown."""

    def pair(*args: Term) -> App:
        node = _allocate(App)
        _set_symbol(node, term.symbol)
        _set_args(node, args if left else args[::-1])
        _set_hash(node, 0)
        return node

    first, second, *others = term.args if left else term.args[::-1]
    return functools.reduce(pair, others, pair(first, second))


def children(term: Term) -> tuple[Term, ...]:
    """The nodes stored directly below a term: for a chain, its base."""
    if isinstance(term, Var):
        return ()
    return (term.base,) if isinstance(term, Chain) else term.args


def rebuild(term: App, symbol: Symbol, below: tuple[Term, ...]) -> Term:
    """A node of the shape of `term`, with another symbol and other `children`."""
    return iterate(symbol, term.count, below[0]) if isinstance(term, Chain) else App(symbol, below)


def nodes(term: Term, *, skip_closed: bool = False) -> Iterator[Term]:
    """Yield each stored node once, after its `children`, from left to right."""
    seen: set[int] = set()
    stack: list[Term | None] = [term]
    while stack:
        node = stack.pop()
        if node is None:
            done = stack.pop()
            assert done is not None
            yield done
        elif id(node) not in seen and not (skip_closed and node.closed):
            seen.add(id(node))
            below = children(node)
            if below:
                stack += (node, None)
                stack += below[::-1]
            else:
                yield node


def _equal(left: Term, right: Term) -> bool:
    if type(left) is App and type(right) is App and left.symbol is right.symbol:
        is_rebuilt = len(left.args) == len(right.args) and all(map(is_, left.args, right.args))
        if is_rebuilt:
            return True
    seen: set[tuple[int, int]] = set()
    stack = [(left, right)]
    while stack:
        a, b = stack.pop()
        if a is b:
            continue
        if isinstance(a, Var) or isinstance(b, Var):
            if a != b:
                return False
        elif a._hash != b._hash or a.symbol is not b.symbol:
            return False
        elif a.symbol.arguments and (pair := (id(a), id(b))) not in seen:
            seen.add(pair)
            if isinstance(a, Chain) or isinstance(b, Chain):
                (m, a), (n, b) = unwind(a.symbol, a), unwind(b.symbol, b)
                if m != n:
                    return False
                stack.append((a, b))
            elif len(a.args) != len(b.args):
                return False
            else:
                stack += zip(a.args, b.args, strict=True)
    return True


_Row = Var | tuple[Symbol, int, tuple[int, ...]]


def _to_table(term: Term) -> list[_Row]:
    index: dict[int, int] = {}
    table: list[_Row] = []
    for node in nodes(term):
        index[id(node)] = len(table)
        if isinstance(node, Var):
            table.append(node)
        else:
            count = node.count if isinstance(node, Chain) else 0
            table.append((node.symbol, count, tuple([index[id(c)] for c in children(node)])))
    return table


def _from_table(table: list[_Row]) -> Term:
    built: list[Term] = []
    for row in table:
        if isinstance(row, Var):
            built.append(row)
            continue
        symbol, count, below = row
        args = tuple([built[i] for i in below])
        built.append(iterate(symbol, count, args[0]) if count else App(symbol, args))
    return built[-1]


def _sketch(term: Term, depth: int) -> str:
    if isinstance(term, Var):
        return term.name
    if not term.symbol.arguments:
        return term.symbol.name
    inside = ", ".join(_sketch(arg, depth - 1) for arg in children(term)) if depth else "..."
    power = f"^{term.count}" if isinstance(term, Chain) else ""
    return f"{term.symbol.name}{power}({inside})"
