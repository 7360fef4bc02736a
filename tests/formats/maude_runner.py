"""Run the Maude export of a system, and read Maude's answers back in the system's own names."""

import ast
import re
import shutil
import subprocess
from fractions import Fraction

import attrs
import pytest

from asfpy.formats.maude import maude_export, write_maude
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.terms.literal import literal
from asfpy.terms.signature import Sort

COMMAND = ("maude", "-no-banner", "-no-advise", "-no-wrap", "-no-ansi-color", "-batch")

needs_maude = pytest.mark.skipif(not shutil.which("maude"), reason="maude is not installed")

_ANSWER = re.compile(r"^rewrites: (\d+) in (\d+)ms cpu.*\nresult \S+: (.*)$", re.MULTILINE)
_STRING = r'("(?:[^"\\]|\\.)*")'
_TEXT = re.compile(rf"(\$[^($]+)\((?:{_STRING}|\$\$wide\({_STRING}\))\)")


@attrs.frozen
class Answer:
    #: The normal form as `prefix_chunks` writes it.
    text: str
    rewrites: int
    cpu: float


def script(system, terms):
    return f"set show command off .\n{write_maude(system, terms)}quit\n"


def unlimit_stack():
    """Maude recurses on the depth of a term."""
    import resource

    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (hard, hard))


def _decoded(narrow, wide):
    data = ast.literal_eval(f"b{narrow or wide}")
    if narrow:
        return data.decode("ascii")
    text = "".join(
        chr(data[i] << 14 | data[i + 1] << 7 | data[i + 2]) for i in range(0, len(data), 3)
    )
    assert not text.isascii()
    return text


def answers(system, terms, stdout):
    names = maude_export(system, terms).names
    builtin = {f"${name}": s for s, name in names.items() if isinstance(s, Sort) and s.literals}
    own = {name: item.name for item, name in names.items() if not isinstance(item, Sort)}
    # An answer may be 150 MB, so only names that differ are looked for.
    changed = [re.escape(n) for n, old in own.items() if n != old and not n.startswith("$")]
    patterns = [r"(\$[^(]+)\(([^)]+)\)"] * bool(builtin)
    patterns += [rf"(?<![^(,])(?:{'|'.join(changed)})(?![^(,)])"] * bool(changed)

    def restore(found):
        if found.lastindex:
            return literal(builtin[found[1]], Fraction(found[2])).symbol.name
        return own[found[0]]

    def plain(text):
        text = text.replace(" ", "")
        return re.sub("|".join(patterns), restore, text) if patterns else text

    results = []
    for rewrites, milliseconds, text in _ANSWER.findall(stdout):
        first, *rest = _TEXT.split(text) if '"' in text else [text]
        pieces = [plain(first)]
        for sort, narrow, wide, after in zip(*(rest[i::4] for i in range(4)), strict=True):
            pieces += [literal(builtin[sort], _decoded(narrow, wide)).symbol.name, plain(after)]
        results.append(Answer("".join(pieces), int(rewrites), int(milliseconds) / 1000))
    assert len(results) == len(terms), stdout[:2000]
    return results


def run(text, timeout=60):
    done = subprocess.run(
        COMMAND if "\n  protecting " in text else (*COMMAND, "-no-prelude"),
        input=text,
        capture_output=True,
        text=True,
        timeout=timeout,
        preexec_fn=unlimit_stack,
    )
    # Maude only warns of an equation that it cannot read, and goes on without it.
    assert (done.returncode, done.stderr[:2000]) == (0, "")
    return done.stdout


def reduce(system, terms, timeout=60):
    return answers(system, terms, run(script(system, terms), timeout))


def assert_maude_gives(system, results):
    """Maude orders a bag in its own way, so it is also asked to print our results."""
    both = reduce(system, [*results, *results.values()])
    theirs, ours = both[: len(results)], both[len(results) :]
    for term, their, our in zip(results, theirs, ours, strict=True):
        assert (their.text, term) == (our.text, term)
    # That they are normal there too shows in their leaves: failed conditions count as rewrites.
    for result, our in zip(results.values(), ours, strict=True):
        assert _leaves(our.text) == _leaves("".join(prefix_chunks(result)))


def _leaves(text):
    return sorted(re.findall(r"[^(),]+(?=[,)]|$)", text))
