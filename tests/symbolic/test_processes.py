import os
import signal
import subprocess
import sys
import threading

import pytest

from revpca.processes import core_count, on_all_cores

# In this process it waits for the workers to run dry, so that they surely take part.
WAIT = "[t.join(120) for t in __import__('threading').enumerate() if '_feed' in t.name]"
PID = "__import__('os').getpid()"


def test_every_item_is_done_once_and_workers_take_part():
    found = list(on_all_cores(eval, [WAIT, PID, PID, "6 * 7"], jobs=2))
    assert [index for index, _ in found] == [0, 3, 2, 1]
    assert found[1][1] == 42
    assert found[2][1] == found[3][1] != os.getpid()


def test_what_fails_in_a_worker_is_done_here():
    assert dict(on_all_cores(lambda x: -x, [1, 2, 3], jobs=2)) == {0: -1, 1: -2, 2: -3}
    assert dict(on_all_cores(eval, [WAIT, "lambda: 5"], jobs=2))[1]() == 5
    with pytest.raises(ZeroDivisionError):
        list(on_all_cores(eval, [WAIT, "1 / 0"], jobs=2))


def test_closing_stops_the_workers():
    results = on_all_cores(eval, ["1", "__import__('time').sleep(600)"], jobs=2)
    assert next(results) == (0, 1)
    [feeder] = [thread for thread in threading.enumerate() if "_feed" in thread.name]
    results.close()
    feeder.join(60)
    assert not feeder.is_alive()


@pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")
def test_ctrl_c_ends_the_caller_and_its_workers(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    items = ["import time; time.sleep(600)", "held = open('pipe', 'w')\nwhile True: pass"]
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from revpca.processes import on_all_cores\n"
        f"try: list(on_all_cores(exec, {items!r}, jobs=2))\n"
        "except KeyboardInterrupt: raise SystemExit(130)"
    )
    caller = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, start_new_session=True)
    with caller, (tmp_path / "pipe").open() as pipe:
        os.killpg(caller.pid, signal.SIGINT)
        assert caller.wait(60) == 130
        assert pipe.read() == ""


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/", {"cpu.max": "12800000 100000\n"}, 64),
        ("0::/pod/job", {"pod/cpu.max": "300000 100000", "pod/job/cpu.max": "800000 100000"}, 3),
        ("0::/pod/job", {"pod/other/cpu.max": "100000 100000"}, 64),
        ("4:cpu,cpuacct:/job\n0::/", version_1("cpu/job", 400000), 4),
        ("4:cpu,cpuacct:/docker/seen-as-the-top", version_1("cpu", 250000), 3),
        ("4:cpu:/", version_1("cpu", -1), 64),
        ("4:cpuset:/job\n3:cpu:/", version_1("cpu/job", 100000), 64),
        ("0::/", {"cpu.max": ""}, 64),
        ("0::/", {"cpu.max": "5 0"}, 64),
        ("nonsense", {}, 64),
        (None, {}, 64),
    ],
)
def test_the_cores_are_those_of_a_containers_quota(tmp_path, monkeypatch, membership, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    if membership is not None:
        contents["proc/self/cgroup"] = membership + "\n"
    for name, text in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert core_count(tmp_path) == cores
