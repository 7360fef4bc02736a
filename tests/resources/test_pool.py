import errno
import os
from types import SimpleNamespace
from unittest import mock

import pytest

from asfpy.resources import pool, processors
from tests.testing.samples import naturals

V1 = "4:memory:/other\n3:cpu,cpuacct:/docker/a\n0::/\n"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        (None, {}, 8),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 8),
        ("0::/\n", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/\n", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "1600000 100000\n"}, 8),
        ("0::/a/b\n", {"a/cpu.max": "200000 100000\n", "a/b/cpu.max": "400000 100000\n"}, 2),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": "100\n", "cpu,cpuacct/cpu.cfs_period_us": "50\n"}, 2),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": "-1\n", "cpu,cpuacct/cpu.cfs_period_us": "50\n"}, 8),
    ],
)
def test_processors_respect_affinity_and_quotas(tmp_path, monkeypatch, groups, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(processors, "_ROOT", tmp_path)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert processors.processors() == expected


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(pool, "ProcessPoolExecutor", made := mock.Mock())
    with pool.process_pool(128):
        assert made.call_args.args[0] == 61


@pytest.mark.parametrize("command", ["check", "test", "prove"])
def test_without_shared_memory_the_work_is_done_here(cli, tmp_path, monkeypatch, command):
    refusal = mock.Mock(side_effect=OSError(errno.ENOSYS, os.strerror(errno.ENOSYS)))
    monkeypatch.setattr("multiprocessing.synchronize.SemLock.__init__", refusal)
    monkeypatch.setenv("ASFPY_CACHE", str(tmp_path / "cache"))
    text = naturals("[t] n + 0 = n").replace("= loop(Sn)", "= 0")
    files = [tmp_path / "One.asf", tmp_path / "Two.asf"]
    for file in files:
        file.write_text(text.replace("Nat", file.stem))
    outcome = cli(command, "--jobs", 2, *files)
    assert (outcome.status, refusal.called) == (0, True), outcome.err
