import errno
import os
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from asfpy.resources import cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path / "a cache"))
    return tmp_path / "a cache" / "kind"


def test_what_is_stored_is_found_under_its_own_kind_and_key():
    cache.store("kind", "key", b"data")
    cache.store("kind", "empty", b"")
    found = [cache.fetch(*name) for name in [("kind", "key"), ("kind", "empty"), ("other", "key")]]
    assert found == [b"data", b"", None]


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"!"])
def test_a_damaged_entry_is_a_miss_and_can_be_replaced(folder, damage):
    cache.store("kind", "key", b"data")
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.fetch("kind", "key") is None
    cache.store("kind", "key", b"new")
    assert cache.fetch("kind", "key") == b"new"


def test_an_entry_under_another_name_is_a_miss(folder):
    cache.store("kind", "one", b"1")
    cache.store("kind", "two", b"2")
    first, second = folder.iterdir()
    first.replace(second)
    assert cache.fetch("kind", "one") is cache.fetch("kind", "two") is None


@pytest.mark.skipif(sys.platform == "win32", reason="it has no permission bits")
def test_it_is_private_and_trusts_nothing_that_others_can_write(folder, monkeypatch):
    cache.store("kind", "key", b"data")
    (entry,) = folder.iterdir()
    for path, mode in [(folder, 0o700), (entry, 0o600)]:
        assert stat.S_IMODE(path.stat().st_mode) == mode
        path.chmod(mode | stat.S_IWOTH)
        assert cache.fetch("kind", "key") is None
        path.chmod(mode)
    assert cache.fetch("kind", "key") == b"data"
    monkeypatch.setattr(os, "geteuid", lambda: entry.stat().st_uid + 1)
    assert cache.fetch("kind", "key") is None


@pytest.mark.parametrize("failure", [errno.ENOSPC, errno.EROFS])
def test_a_write_that_fails_leaves_the_old_entry_and_no_draft(folder, monkeypatch, failure):
    def fail(*_):
        raise OSError(failure, os.strerror(failure))

    cache.store("kind", "key", b"old")
    monkeypatch.setattr(Path, "replace", fail)
    cache.store("kind", "key", b"new")
    assert (cache.fetch("kind", "key"), len(list(folder.iterdir()))) == (b"old", 1)


def test_a_folder_that_cannot_be_made_is_no_error(folder):
    folder.parent.write_text("a file")
    cache.store("kind", "key", b"data")
    assert cache.fetch("kind", "key") is None


def test_readers_see_whole_entries_while_others_write():
    def write_and_read(number):
        cache.store("kind", "key", bytes([number]) * 200_000)
        return cache.fetch("kind", "key")

    with ThreadPoolExecutor(4) as pool:
        assert {(len(d), len(set(d))) for d in pool.map(write_and_read, range(40))} == {
            (200_000, 1)
        }


def test_it_does_not_grow_for_ever_and_deletes_only_its_own(folder, monkeypatch):
    monkeypatch.setattr(cache, "_CAPACITY", 1000)
    cache.store("kind", "first", b"")
    (folder / "notes.txt").write_text("mine" * 1000)
    for number in range(300):
        cache.store("kind", str(number), bytes(100))
    assert len(list(folder.iterdir())) < 100
    assert (folder / "notes.txt").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows is asked for the folder")
@pytest.mark.parametrize("setting", [{}, {"XDG_CACHE_HOME": ""}])
def test_without_a_home_nothing_is_stored(tmp_path, monkeypatch, setting):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", setting)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    cache.store("kind", "key", b"data")
    assert (cache.fetch("kind", "key"), os.listdir()) == (None, [])
    with pytest.raises(OSError):
        cache.user_folder("state")


def test_without_a_home_zig_gets_a_folder_for_its_cache(tmp_path, monkeypatch):
    from asfpy.rewrite.native.build import _environment

    for home, expected in (tmp_path, None), (tmp_path / "gone", "spare"), ("", "spare"):
        monkeypatch.setattr(os, "environ", {"HOME": str(home)})
        assert _environment("spare").get("ZIG_GLOBAL_CACHE_DIR") == expected
