"""Terms as the words of the runtime. `runtime.h` describes values, and `graph.c` images."""

import struct
from array import array
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from asfpy.rewrite.limits import LimitError, NumeralTooLargeError, TextRoom
from asfpy.rewrite.plan.layout import FIRST_SYMBOL, LONGEST_UNCOUNTED, Layout
from asfpy.rewrite.plan.request import Alphabet, Node
from asfpy.terms.big_numbers import reduced
from asfpy.terms.literal import literal
from asfpy.terms.signature import Number, Sort, Symbol
from asfpy.terms.term import App, Term, Var, iterate

SMALL, BIG, FLOAT, TEXT, ROPE, RATIONAL, SUSPENDED = range(1, 8)
ONE = 1 << 32
INDEX = ONE - 1
#: The most code points in a TEXT cell, as in `ropes.h`.
_LEAF = 64
#: A part of a rope that is no longer than this is decoded once, however often it is shared.
_REMEMBERED = 1 << 12
#: Where a branch has its two halves, as in `laws.h`.
_HALVES = 4


def count_too_large(steps: int = 0) -> LimitError:
    message = f"the native engine holds at most {INDEX} successors in a row"
    return NumeralTooLargeError("memory", steps, message, "`--engine python` has no such limit.")


def successors(count: int) -> int:
    """What so many successors add to a value."""
    if count >= ONE:
        raise count_too_large()
    return count * ONE


def atom_count(layout: Layout) -> int:
    return FIRST_SYMBOL + len(layout.numbers)


class Image:
    """An image that is being written."""

    def __init__(self, layout: Layout) -> None:
        self.words = array("Q")
        self._layout = layout
        self._atoms = atom_count(layout)

    def add(self, nodes: Sequence[Node], alphabet: Alphabet) -> int:
        """Write a term, and give its value. The parts that are not yet normal are suspended."""
        values: list[int] = []
        suspended: set[int] = set()
        for node in nodes:
            head, args = node.head, [values[i] for i in node.below]
            counts = head in self._layout.successors and node.routine is None
            is_short = counts or node.times <= LONGEST_UNCOUNTED
            if isinstance(head, Symbol) and isinstance(head.value, Number):
                value = self._number(head.value)
            elif isinstance(head, Symbol) and isinstance(head.value, str):
                value = self._text(head.value, (max(len(head.value) - 1, 0) // _LEAF).bit_length())
            elif not (node.passive and is_short and suspended.isdisjoint(node.below)):
                operation = node.routine or (0 if counts else -alphabet.number(head))
                for i in node.waiting:
                    args[i] += ONE * (node.below[i] in suspended)
                times = successors(node.times) + SMALL
                value = self._cell(SUSPENDED, [0, self._number(operation), times, *args])
                suspended.add(len(values))
            elif counts:
                value = successors(args[0] // ONE + node.times) + args[0] % ONE
            elif args or head not in self._layout.numbers:
                for _ in range(node.times):
                    args = [value := self._cell(alphabet.number(head), args)]
            else:
                value = alphabet.number(head)
            values.append(value)
        return values[-1]

    def _cell(self, symbol: int, fields: Sequence[int]) -> int:
        index = self._atoms + len(self.words)
        self.words.append((len(fields) + 1) * ONE + symbol)
        self.words.extend(fields)
        return index

    def _text(self, text: str, height: int) -> int:
        """A rope whose leaves are all at one depth."""
        length, half = self._number(len(text)), len(text) // 2
        if height:
            parts = [self._text(part, height - 1) for part in (text[:half], text[half:])]
            return self._cell(ROPE, [length, self._number(height), *parts])
        padded = (text + "\0" * (len(text) % 2)).encode("utf-32-be", "surrogatepass")
        return self._cell(TEXT, [length, *struct.unpack(f">{len(padded) // 8}Q", padded)])

    def _number(self, value: Number) -> int:
        if isinstance(value, float):
            return self._cell(FLOAT, struct.unpack("Q", struct.pack("d", value)))
        if isinstance(value, Fraction):
            return self._cell(RATIONAL, [self._number(n) for n in value.as_integer_ratio()])
        if -ONE <= 2 * value < ONE:
            return value % ONE * ONE + SMALL
        size = (value.bit_length() + 63) // 64
        digits = struct.unpack(f"<{size}Q", abs(value).to_bytes(8 * size, "little"))
        return self._cell(BIG, [value < 0, *digits])


def decode(
    words: Sequence[int],
    sort: Sort,
    layout: Layout,
    heads: Mapping[int, Symbol | Var],
    room: TextRoom,
) -> Term:
    """The term in an image, shared where the image is."""
    atoms = atom_count(layout)
    terms: dict[int, Term] = {}
    texts = _Texts(words, atoms, room)
    #: The elements of each leaf of a list or bag. Most leaves are only parts of one.
    leaves: dict[int, tuple[Term, ...]] = {}

    def elements(value: int) -> Iterator[Term]:
        stack = [value]
        while stack:
            if (node := stack.pop()) in leaves:
                yield from leaves[node]
            else:
                stack += reversed(words[node - atoms + _HALVES : node - atoms + _HALVES + 2])

    def number(value: int) -> Number:
        if value & INDEX == SMALL:
            return (value // ONE + ONE // 2) % ONE - ONE // 2
        start = value - atoms
        size, kind = divmod(words[start], ONE)
        fields = words[start + 1 : start + size]
        if kind == FLOAT:
            return float(struct.unpack("d", struct.pack("Q", *fields))[0])
        if kind == RATIONAL:
            return reduced(*(int(number(part)) for part in fields))
        magnitude = int.from_bytes(struct.pack(f"<{size - 2}Q", *fields[1:]), "little")
        return -magnitude if fields[0] else magnitude

    def term(value: int, sort: Sort) -> Term:
        if found := terms.get(value):
            return found
        count, index = divmod(value, ONE)
        if index >= atoms and words[index - atoms] & INDEX in (TEXT, ROPE):
            return literal(sort, texts.whole(index))  # A string, or an identifier.
        if index >= atoms and not count and (head := heads.get(words[index - atoms] & INDEX)):
            room.take(0 if index in leaves else words[index - atoms + 1] // ONE)
            return terms.setdefault(value, _applied(head, tuple(elements(index))))
        if index == SMALL or (index >= atoms and not count):
            return literal(sort, number(value))  # Its value may stand for one of another sort too.
        if count:
            found = iterate(layout.counted[sort].successor, count, term(index, sort))
        else:
            found = _applied(heads[index], ())
        terms[value] = found
        return found

    start = 0
    while start < len(words) - 1:
        size, symbol = divmod(words[start], ONE)
        head = heads.get(symbol)
        if isinstance(head, Symbol) and head.assoc:
            if words[start + 1] & INDEX:
                fields = words[start + 1 : start + size]
                leaves[atoms + start] = tuple([term(word, head.result) for word in fields])
        elif head:
            sorts = head.arguments if isinstance(head, Symbol) else ()
            args = tuple(map(term, words[start + 1 : start + size], sorts))
            terms[atoms + start] = _applied(head, args)
        start += size
    return term(words[-1], sort)


class _Texts:
    """The texts in an image."""

    def __init__(self, words: Sequence[int], atoms: int, room: TextRoom) -> None:
        self._words, self._atoms, self._room = words, atoms, room
        self._wholes: dict[int, str] = {}

    def whole(self, index: int) -> str:
        if index not in self._wholes:
            start = index - self._atoms
            if self._words[start] & INDEX == ROPE:
                self._room.take(self._words[start + 1] // ONE)
            self._wholes[index] = self._part(index, {})
        return self._wholes[index]

    def _part(self, index: int, seen: dict[int, str]) -> str:
        if index not in seen:
            start = index - self._atoms
            size, kind = divmod(self._words[start], ONE)
            length, *fields = self._words[start + 1 : start + size]
            if kind == ROPE:
                text = self._part(fields[1], seen) + self._part(fields[2], seen)
            else:
                text = struct.pack(f">{size - 2}Q", *fields).decode("utf-32-be", "surrogatepass")
            if len(text) > _REMEMBERED:
                return text
            seen[index] = text[: length // ONE]
        return seen[index]


def _applied(head: Symbol | Var, args: tuple[Term, ...]) -> Term:
    return App(head, args) if isinstance(head, Symbol) else head
