"""The cache of results, by content and by the code of the tool.

An entry says how much time it had. Unless it leaves nothing open, it answers only requests that
offer no more, and a check that ran into its time limit is not stored at all.
"""

import hashlib
import json
from collections.abc import Sequence

import attrs

from asfpy.checks.premises import Summary
from asfpy.checks.unit import Request, Unit
from asfpy.checks.verdict import Verdict
from asfpy.resources import cache
from asfpy.terms.literal import digits
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import fold
from asfpy.terms.term import App, Chain, Term, Var

_KIND = "checks"


class Results:
    """A rule or symbol that many modules share is hashed once."""

    def __init__(self) -> None:
        self._digests: dict[int, bytes] = {}
        self._kept: list[object] = []  # An id stays unique only while its object lives.

    def key(self, unit: Unit, request: Request, imports: Sequence[Summary]) -> str:
        premises = json.dumps([_gist(summary) for summary in imports])
        parts = (unit, request.properties, request.imported, premises)
        return (cache.code_digest() + self._digest(parts)).hex()

    def fetch(self, key: str, timeout: float) -> Summary | None:
        try:
            entry = json.loads(cache.fetch(_KIND, key) or b"")
            summary = Summary.from_json(entry["summary"])
            verdicts = {finding.verdict for finding in summary.report.properties.values()}
            final = verdicts <= {Verdict.PROVED, Verdict.REFUTED}
            return summary if final or entry["timeout"] >= timeout else None
        except (ValueError, KeyError, TypeError, AttributeError):
            return None

    def store(self, key: str, timeout: float, summary: Summary) -> None:
        if not summary.cut_short:
            entry = {"timeout": timeout, "summary": attrs.asdict(summary)}
            cache.store(_KIND, key, json.dumps(entry).encode())

    def _digest(self, item: object) -> bytes:
        if id(item) not in self._digests:
            self._kept.append(item)
            self._digests[id(item)] = hashlib.blake2b(self._content(item), digest_size=16).digest()
        return self._digests[id(item)]

    def _content(self, item: object) -> bytes:
        known = self._digests.get
        if isinstance(item, tuple | frozenset):
            parts = [known(id(part)) or self._digest(part) for part in item]
            return b"".join(sorted(parts) if isinstance(item, frozenset) else parts)
        if isinstance(item, App):
            return fold(item, self._node)
        if isinstance(item, Symbol) and item.value is not None:
            return item.name.encode() + self._digest(item.result)
        if attrs.has(kind := type(item)):
            fields = [field.name for field in attrs.fields(kind) if field.init]
            return self._content((kind.__name__, *(getattr(item, f) for f in fields)))
        return ascii(digits(item) if type(item) is int else item).encode()

    def _node(self, node: Term, below: list[bytes]) -> bytes:
        if isinstance(node, Var):
            return self._digest(node)
        count = digits(node.count).encode() if isinstance(node, Chain) else b""
        content = self._digest(node.symbol) + b"".join(below) + count
        return hashlib.blake2b(content, digest_size=16).digest()


def _gist(summary: Summary) -> object:
    """What an importer's results can depend on. How many terms were tested varies with the load."""
    findings = summary.report.properties.items()
    verdicts = {name: (f.verdict, f.given, f.witness, f.origin) for name, f in findings}
    return summary.report.name, verdicts, attrs.astuple(summary, recurse=False)[1:]
