"""Digests: short names for the content of systems, the same in every process and run."""

import hashlib
import weakref

import attrs

from asfpy.terms.literal import digits
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import fold
from asfpy.terms.term import App, Chain, Term, Var

# The modules of a tree share nearly all their rules and symbols, and each fact names its system.
_KNOWN: weakref.WeakKeyDictionary[object, bytes] = weakref.WeakKeyDictionary()


def digest(item: object) -> bytes:
    """Of a term, or of value classes, tuples and frozen sets with such things in them."""
    is_unique = type(item).__hash__ is object.__hash__ and attrs.has(type(item))
    if not (is_unique or isinstance(item, Rule)):
        return _hashed(_content(item))
    if (known := _KNOWN.get(item)) is None:
        known = _KNOWN[item] = _hashed(_content(item))
    return known


def _hashed(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()


def _content(item: object) -> bytes:
    if isinstance(item, tuple):
        return b"".join(map(digest, item))
    if isinstance(item, frozenset):
        return b"".join(sorted(map(digest, item)))
    if isinstance(item, App):
        return fold(item, _node)
    if isinstance(item, Symbol) and item.value is not None:
        return item.name.encode() + digest(item.result)
    if attrs.has(kind := type(item)):
        fields = [field.name for field in attrs.fields(kind) if field.init]
        return _content((kind.__name__, *(getattr(item, name) for name in fields)))
    return ascii(digits(item) if type(item) is int else item).encode()


def _node(node: Term, below: list[bytes]) -> bytes:
    if isinstance(node, Var):
        return digest(node)
    count = digits(node.count).encode() if isinstance(node, Chain) else b""
    return _hashed(digest(node.symbol) + b"".join(below) + count)
