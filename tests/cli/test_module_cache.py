import pytest

from asfpy.cli import module_cache
from asfpy.flatten.loader import Loader
from asfpy.flatten.search_path import SearchPath
from asfpy.terms.blueprint import blueprint


def constant(name, value):
    return (
        f"module {name} begin exports begin functions c : -> N end imports NAT "
        f"equations [1] c = {value} end {name}"
    )


@pytest.fixture
def loads(tmp_path, monkeypatch):
    """The names that were loaded afresh."""
    names, load = [], module_cache.load
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(module_cache, "_QUICK", -1)
    monkeypatch.setattr(
        module_cache, "load", lambda n, *a, **k: names.append(n) or load(n, *a, **k)
    )
    for folder in ("first", "second"):
        (tmp_path / folder).mkdir()
    (tmp_path / "Top.asf").write_text("module Top begin imports Low end Top")
    (tmp_path / "second" / "Low.asf").write_text(constant("Low", "S0"))
    return names


def test_an_entry_is_used_until_something_changes(cli, loads, tmp_path):
    def value(*folders):
        return cli("eval", *(f"-I{folder}" for folder in folders), "Top", "c + c").out

    assert [value("first", "second") for _ in range(2)] == ["SS0\n"] * 2
    assert loads == ["Top"]
    (tmp_path / "second" / "Low.asf").write_text(constant("Low", " 0"))
    assert value("first", "second") == "0\n"
    (tmp_path / "first" / "Low.asf").write_text(constant("Low", "SS0"))
    assert value("first", "second") == "SSSS0\n"
    assert value("second", "first") == "0\n"
    (tmp_path / "first" / "Low.asf").write_bytes(b"\0")
    assert value("first", "second") == ""


def test_a_named_file_sees_a_new_neighbour(cli, loads, tmp_path):
    (tmp_path / "first" / "Top.asf").write_text("module Top begin imports Low end Top")
    assert cli("eval", "-I", "second", "first/Top.asf", "c").out == "S0\n"
    (tmp_path / "first" / "Low.asf").write_text(constant("Low", "SS0"))
    assert cli("eval", "-I", "second", "first/Top.asf", "c").out == "SS0\n"


def test_eval_keeps_the_warnings_of_imports(cli, loads, tmp_path):
    (tmp_path / "Low.asf").write_text(constant("Low", "0 [2] c = S0"))
    assert [cli("eval", "Top", "c").err.count("can never apply") for _ in range(2)] == [1, 1]
    assert loads == ["Top"]
    assert "Low" in cli("graph", "Top").out


def test_eval_leaves_out_nothing_that_matters_of_the_library():
    whole, lean = Loader(), Loader(to_evaluate=True)
    for name in (path.stem for f in SearchPath(()).library for path in sorted(f.glob("*.asf"))):
        module = whole.load(name)
        assert not module.warnings
        assert blueprint(lean.load(name).system) == blueprint(module.system)
    assert whole.load("POLY").tests
    assert not lean.load("POLY").tests


def test_a_library_module_over_a_module_of_the_user_s_is_read_whole(loads, tmp_path):
    text = Loader().load("NAT").source.text
    (tmp_path / "NAT.asf").write_text(text)
    assert Loader(to_evaluate=True).load("POLY").tests
