import re

import attrs
import pytest

from asfpy.cli import graph

DIAMOND = """module A begin end A  module B begin imports A end B  module C begin imports A end C
module D begin imports B, C end D"""


@pytest.mark.parametrize("kind", ["dot", "mermaid"])
def test_a_diamond(cli, tmp_path, kind):
    (path := tmp_path / "D.asf").write_text(DIAMOND)
    out = cli("graph", "--to", kind, path).out
    names = dict(re.findall(r'(m\d) ?\[(?:label=)?"(\w)"\]', out))
    edges = {names[a] + names[b] for a, b in re.findall(r"(m\d) -+> (m\d)", out)}
    assert (len(names), edges) == (4, {"BA", "CA", "DB", "DC"})


@pytest.mark.parametrize(
    ("kind", "line"),
    [
        ("dot", r'  m0 [label="a\"];&amp;<b>\\N"];'),
        ("mermaid", '  m0["a#34;#93;#59;#38;#60;b#62;#92;N"]'),
    ],
)
def test_a_name_stays_text(cli, module, monkeypatch, kind, line):
    odd = attrs.evolve(module("module A begin end A"), name=r'a"];&<b>\N')
    monkeypatch.setattr(graph, "load_module", lambda *_: odd)
    assert line in cli("graph", "--to", kind, "A").out.splitlines()
