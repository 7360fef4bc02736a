"""Built-in values to test with: by size, at random, beside a given one, and simpler than it."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from random import Random

from asfpy.terms.signature import Literals, Number, Value

#: With few characters, texts are often equal, or one is a part of another.
_ALPHABETS = ("ab", "ab", "abc", "01", "0123456789", "aB1", "aé€𝄞", 'a -"\\\n')
_ODD_TEXTS = {3: ["0", "é"], 4: ["", " ", "A", "12", "-1", "𝄞"]}


def of_size(kind: Literals, size: int) -> list[Value]:
    """A number is sized by its magnitude, and a text of `a` and `b` by its length."""
    if kind.is_text:
        length = size - (kind is Literals.STRING)
        words = map("".join, itertools.product("ab", repeat=length))
        odd = [text for text in _ODD_TEXTS.get(size, ()) if text or kind is Literals.IDENTIFIER]
        return [*odd, *itertools.islice(words, 16)]
    positive: list[Number] = [size - 1]
    if kind is Literals.FLOAT and size > 1:
        positive.append(size - 1.5)
    if kind is Literals.RATIONAL:
        positive += [q for n in range(1, size - 1) if (q := Fraction(n, size - n)).numerator == n]
    return list(dict.fromkeys(sign * number for number in positive for sign in (1, -1)))


def random(kind: Literals, size: int, rng: Random) -> Value:
    if kind.is_text:
        length = round((size + 1) ** rng.random()) - (kind is Literals.STRING)
        return "".join(rng.choices(rng.choice(_ALPHABETS), k=length))
    whole = rng.randint(-4 * size, 4 * size)
    if kind is Literals.INTEGER:
        return whole
    return Fraction(whole, rng.randint(1, size + 1) if kind is Literals.RATIONAL else 4)


def neighbours(value: Value) -> list[Value]:
    """The value, and those just beside it."""
    if isinstance(value, str):
        return [value, value + "a", value[:-1], "a" + value]
    return [value, value + 1, value - 1]


def simpler(value: Value) -> Iterator[Value]:
    """Numbers nearer to zero. Texts with a part left out, or with a plainer character."""
    if isinstance(value, str):
        for width in (len(value) >> shift for shift in range(len(value).bit_length())):
            yield from (value[:i] + value[i + width :] for i in range(0, len(value), width))
        for old, new in itertools.product(dict.fromkeys(value), "ab"):
            yield from (value.replace(old, new), value.replace(old, new, 1))
        return
    whole = int(value)
    sign = -1 if whole < 0 else 1
    yield from (whole - sign * (abs(whole) >> shift) for shift in range(whole.bit_length() + 1))


def weight(kind: Literals | None, value: Value) -> int:
    """What shrinking lowers. The empty identifier is an oddity, and no simple one."""
    if isinstance(value, str):
        letters = sum({"a": 2, "b": 3}.get(character, 4) for character in value)
        return 1 + (letters or 5 * (kind is Literals.IDENTIFIER))
    ratio = Fraction(value)
    return abs(ratio.numerator) + ratio.denominator
