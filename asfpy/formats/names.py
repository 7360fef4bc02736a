"""Names for an export: distinct, readable, and never syntax in the target.

A name that the target allows is kept if it is the only one of its spelling. Any other is spelt out
in ASCII words (`_≤_` becomes `le`), and then told apart from its namesakes by its sort, its
arguments, its module or at last a number.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import attrs

from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.term import Var

Named = Sort | Symbol | Var

_WORDS = {
    "+": "plus", "-": "minus", "−": "minus", "∸": "monus", "*": "times", "·": "times", "×": "x",
    "/": "over", "↑": "pow", "^": "hat", "⊕": "oplus", "=": "equals", "≠": "ne", "<": "lt",
    ">": "gt", "≤": "le", "≥": "ge", "∧": "and", "∨": "or", "¬": "not", "|": "bar", "@": "at",
    ".": "dot", "!": "bang", "#": "hash", "\\": "backslash", '"': "quote", "'": "prime",
    "′": "prime", "⁻": "inverse", "(": "", ")": "", "[": "", "]": "", "{": "", "}": "", "_": "",
    " ": "",
}  # fmt: skip
_PIECE = re.compile(r"[A-Za-z0-9]+|.", re.DOTALL)
_JOINING_HYPHEN = re.compile(r"(?<=[^\W_])-(?=[^\W_])")


@attrs.frozen
class Alphabet:
    """The names of a format. Words from a letter on, joined by `separator`, must be among them."""

    pattern: str
    separator: str
    reserved: frozenset[str] = frozenset()

    def allows(self, name: str) -> bool:
        return name not in self.reserved and re.fullmatch(self.pattern, name) is not None

    def spell(self, name: str, initial: str = "f") -> str:
        """The name if it fits the pattern, and otherwise words that do."""
        if re.fullmatch(self.pattern, name):
            return name
        text = self.separator.join(_words(name))
        return text if re.fullmatch(self.pattern, text) else initial + text


def assign(
    alphabet: Alphabet, sorts: Iterable[Sort], *groups: Iterable[Symbol | Var]
) -> dict[Named, str]:
    """A different name for each sort, and for each other item. Earlier groups choose first."""
    sort_names = _distinct(alphabet, [sorts], {})
    return sort_names | _distinct(alphabet, groups, sort_names)


def _distinct(
    alphabet: Alphabet, groups: Iterable[Iterable[Named]], known: Mapping[Named, str]
) -> dict[Named, str]:
    names: dict[Named, str] = {}
    taken: set[str] = set()
    numbers: Counter[str] = Counter()
    for group in groups:
        waiting = {item: _candidates(alphabet, item, known) for item in group if item not in names}
        for attempt in range(5):
            wanted = Counter(candidates[attempt] for candidates in waiting.values())
            for item, candidates in list(waiting.items()):
                name = candidates[attempt]
                if wanted[name] == 1 and name not in taken and alphabet.allows(name):
                    names[item] = name
                    taken.add(name)
                    del waiting[item]
        for item, candidates in waiting.items():
            name, stem = "", candidates[2]
            while not name or name in taken:
                numbers[stem] += 1
                name = f"{stem}{alphabet.separator}{numbers[stem]}"
            names[item] = name
            taken.add(name)
    return names


def _candidates(
    alphabet: Alphabet, item: Named, known: Mapping[Named, str]
) -> tuple[str, str, str, str, str]:
    """Ever longer names. The first is the item's own, or empty if that cannot be kept."""

    def longer(parts: Sequence[Named | str]) -> str:
        texts = (part if isinstance(part, str) else known.get(part, part.name) for part in parts)
        words = [word for text in texts for word in _words(text)]
        return alphabet.spell(alphabet.separator.join([base, *words]))

    if isinstance(item, Var):
        from asfpy.syntax.mixfix.patterns import is_wildcard  # Slow, and no reader needs it.

        if is_wildcard(item):
            base = "any"
            return "", base, longer([item.sort]), "", ""
        base = alphabet.spell(item.name, "x")
        return item.name, base, longer([item.sort]), "", ""
    if isinstance(item, Sort):
        base = alphabet.spell(item.name, "S")
        return item.name, base, longer([item.module]), longer(item.bindings), ""
    own = "" if item.mixfix else item.name
    base = alphabet.spell(own or _operator(alphabet, item))
    return own, base, longer([item.result]), longer(item.arguments), longer([item.module])


def _operator(alphabet: Alphabet, symbol: Symbol) -> str:
    if symbol.role is Role.TUPLE:
        return "tuple"
    if symbol.is_injection:
        return alphabet.separator.join(_words(f"{symbol.arguments[0]} to {symbol.result}"))
    if symbol.name in ("-_", "−_"):
        return "neg"
    return alphabet.separator.join(_words(symbol.name)) or "apply"


def _words(name: str) -> list[str]:
    words = []
    for piece in _PIECE.findall(_JOINING_HYPHEN.sub(" ", name)):
        plain = unicodedata.normalize("NFKD", piece).encode("ascii", "ignore").decode()
        if piece in _WORDS:
            words.append(_WORDS[piece])
        elif plain.isalnum():
            words.append(plain)
        else:
            title = unicodedata.name(piece, f"U{ord(piece):X}").lower()
            words += re.findall("[a-z0-9]+", title.rpartition("letter ")[2])
    return [word for word in words if word]
