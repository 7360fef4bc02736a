"""Strings in ASF text. They are masked while the text around them is taken apart.

A quote opens a string only where a built-in text sort is known: elsewhere it is a letter.
"""

import re
from collections.abc import Collection, Iterator

from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment

_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_MASKED = re.compile(r'"\0+"')
#: The end of a name such as `x"`, as far as that shows without the signature.
_QUOTE_IN_NAME = r'\w"+(?![^\s,:)_])'


def _scan(text: str, names: Collection[str] | None) -> Iterator[re.Match[str]]:
    own = [_QUOTE_IN_NAME]
    if names is not None:
        own = [re.escape(n) for n in sorted(names, key=len, reverse=True) if '"' in n]
    return re.finditer(
        "|".join([f"(?P<comment>--.*)|(?P<string>{_STRING})", *own, '(?P<open>")']), text
    )


def masked(text: str, names: Collection[str] | None = None) -> str:
    """The text with spaces for its comments and zeros inside its strings, at the same offsets."""
    parts, position = [], 0
    for found in _scan(text, names):
        size = len(found[0])
        if found["comment"] or found["string"]:
            parts.append(text[position : found.start()])
            parts.append(" " * size if found["comment"] else '"' + "\0" * (size - 2) + '"')
            position = found.end()
    return "".join([*parts, text[position:]])


def reject_open_string(fragment: Fragment, names: Collection[str] | None = None) -> None:
    for found in _scan(fragment.text, names):
        if found["open"]:
            end = found.start() + len(fragment.text[found.start() :].partition("\n")[0])
            hint = 'It must end on its line. In it, a quote is `\\"` and a line break `\\n`.'
            raise ParseError(
                "this string is never closed", fragment.place(found.start(), end), hint
            )


def with_masks(fragment: Fragment, names: Collection[str]) -> Fragment:
    """`names` are the tokens of the signature, since those may hold quotes too."""
    reject_open_string(fragment, names)
    return Fragment(fragment.source, masked(fragment.text, names), fragment.origins)


def unmasked(fragment: Fragment) -> Fragment:
    """The fragment with its strings as they were typed, before the source was normalised."""
    parts: list[Fragment] = []
    position, source = 0, fragment.source
    for found in _MASKED.finditer(fragment.text):
        first, last = fragment.origins[found.start()], fragment.origins[found.end() - 1]
        typed = source.as_typed(first, last)
        origins = [min(first + i, last) for i in range(len(typed) - 1)]
        parts += (
            fragment.slice(position, found.start()),
            Fragment(source, typed, [*origins, last, last + 1]),
        )
        position = found.end()
    return fragment.joined([*parts, fragment.slice(position)]) if parts else fragment
