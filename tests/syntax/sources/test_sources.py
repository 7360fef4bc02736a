import random
import unicodedata

import pytest

from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import library_folders
from asfpy.syntax.sources import source
from asfpy.syntax.sources.diagnostics import AsfError

TEXT = """-- café
module Café
begin
  exports begin sorts N functions zéro : -> N
     s : N -> N
     _·_ : N × N -> N end
  variables m, n : -> N
  equations
    [1] zéro · n = n
    [2] s(m) · n = s(m · n)
end Café
"""
VARIANTS = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16 with a mark": TEXT.encode("utf-16"),
    "utf-16-le": TEXT.encode("utf-16-le"),
    "utf-16-be": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "tabs": TEXT.replace(" ", "\t").encode(),
    "no-break spaces": TEXT.replace(" ", "\u00a0").encode(),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "no final newline": TEXT.rstrip().encode(),
    "pasted": TEXT.replace("->", "−>").replace("m · n", "m ⋅ n").encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_files_as_people_save_them(cli, tmp_path, variant):
    folder = tmp_path / "my specs"
    folder.mkdir()
    (folder / "cafe\u0301.ASF").write_bytes(VARIANTS[variant])
    outcome = cli("eval", "-I", folder, "Café", "s(zéro) · s(zéro)")
    assert (outcome.out, outcome.err) == ("s(s(zéro))\n", "")
    assert Loader([folder]).load("Café").system.rules[1].place.line == 10


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (TEXT.encode() + b"-- \xe9", "12:4: error: byte 0xE9 is not UTF-8"),
        (b"module A\x00 begin end A, and then some more text", "not a text file"),
        (b"equations\n[1] true | B = true\n", "ASF+SDF"),
        (b"%% Booleans\nmodule Bool\n\nequations\n[1] true | B = true\n", "ASF+SDF"),
        (b"", "expected `module`"),
    ],
)
def test_files_that_are_something_else(cli, tmp_path, data, words):
    (tmp_path / "A.asf").write_bytes(data)
    outcome = cli("flatten", tmp_path / "A.asf")
    assert outcome.status == 2
    assert words in outcome.err


def test_the_size_limit(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 100)
    (tmp_path / "A.asf").write_text(TEXT, encoding="utf-8")
    outcome = cli("flatten", tmp_path / "A.asf")
    assert outcome.status == 2
    assert "larger than the limit" in outcome.err


def mutated(rng, text):
    words = text.split(" ")
    noise = [*'(){}[],:_#=?^\n"', "->", "end", "begin", "when", "for i in 0..2", "{i}", "::", "__"]
    for _ in range(rng.randrange(1, 3)):
        at = rng.choice([i for i, word in enumerate(words) if word] or [0])
        other = rng.choice([rng.choice(noise), rng.choice(words), words[at][1:], words[at][:-1]])
        words[at] = rng.choice([other, f"{words[at]} {other}", words[at] + other])
    return " ".join(words)


def fuzz(seed, rounds, names):
    """Every mutant of a library module gives a module, or an error with a place."""
    rng, loader, refused = random.Random(seed), Loader(), 0
    paths = [p for folder in library_folders() for p in sorted(folder.glob("*.asf"))]
    texts = [path.read_text(encoding="utf-8") for path in paths if not names or path.stem in names]
    for number in range(rounds):
        text = source.without_comments(rng.choice(texts))
        name = text.split()[1]
        text = mutated(rng, text.replace(f"module {name}", f"module M{number}"))
        try:
            loader.load_text(text.replace(f"end {name}", f"end M{number}"))
        except AsfError as error:
            refused += 1
            assert error.place, text
            assert str(error).startswith(f"{error.place}: error: ")
    return refused


def test_fuzzing_the_module_reader():
    assert 120 < fuzz(0, 250, {"LITR", "REX", "Integers", "BIN", "Decimals", "SING", "Z-r"}) < 250
