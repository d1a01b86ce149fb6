import multiprocessing
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
import sympy as sp

from itocheck.workers.jobs import Job, Unfinished
from itocheck.workers.pool import Pool
from itocheck.workers.wire import pack, unpack
from symbolic.errors import ItocheckError
from symbolic.operators import Probability, Sup
from symbolic.symbols import MARK, symbol

x, y = symbol("x"), symbol("y")


def job(name, subject=None, **details):
    return Job(f"worker_tasks:{name}", subject, **details)


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as shared:
        yield shared


@pytest.mark.parametrize(
    "formula",
    [
        sp.factor_terms(2 * x + 2 * y),
        sp.Add(x, -x, evaluate=False),
        sp.Pow(4, sp.S.Half, evaluate=False),
        sp.Max(1, 2, evaluate=False),
        sp.log(1, evaluate=False),
        Probability(sp.Ge(x**2, 0, evaluate=False)),
        Sup(MARK * sp.exp(x)) + sp.Dummy("c", real=True) / 3,
    ],
    ids=str,
)
def test_formulas_cross_the_pipe_unevaluated(formula):
    copy = unpack(pack(formula))
    assert copy == formula
    assert sp.srepr(copy) == sp.srepr(formula)


def test_what_a_job_prints_does_not_corrupt_its_reply(pool, capfd):
    assert pool.call(job("chatter", "value")) == "value"
    assert capfd.readouterr() == ("", "")


def test_a_subject_stays_one_object_between_jobs(pool):
    subject = ["a paper"]
    assert pool.call(job("identity_of", subject)) == pool.call(job("identity_of", subject))


def test_progress_reaches_the_caller(pool):
    seen = []
    assert pool.call(job("count_up", 4, reports_progress=True), seen.append) == 4
    assert seen == [0.25, 0.5, 0.75, 1.0]


def test_bad_input_comes_back_as_its_own_error(pool):
    with pytest.raises(ItocheckError, match=r"^no thanks$") as caught:
        pool.call(job("refuse", "thanks"))
    assert not isinstance(caught.value, Unfinished)


def test_a_bug_is_named_with_its_place(pool):
    with pytest.raises(Unfinished, match=r"KeyError at worker_tasks.py:\d+: 'key'"):
        pool.call(job("raise_bug", "key"))


def test_the_other_jobs_go_on_after_a_hang_and_a_death(pool, tmp_path):
    jobs = [
        job("hold_the_interpreter", tmp_path / "pid", timeout=1),
        job("die"),
        job("yield_then_hang", "early", timeout=1),
        job("echo", "fine"),
    ]
    assert [(ending.value, ending.failure) for ending in pool.run(jobs)] == [
        (None, "timed out after 1 s"),
        (None, "crashed its worker (exit status 3: last words)"),
        ("early", "timed out after 1 s"),
        ("fine", ""),
    ]
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


def test_imports_are_not_charged_to_the_job(tmp_path, monkeypatch):
    (tmp_path / "slow_import.py").write_text("import time\ntime.sleep(1.5)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with Pool(1) as fresh:
        assert fresh.call(Job("builtins:abs", -1, timeout=1, imports=("slow_import",))) == 1


def test_a_worker_takes_the_jobs_that_it_has_memoised(pool):
    jobs = [
        job("echo", "theorem", key="theorem", covers=frozenset(["step"])),
        job("echo", "other", key="other"),
        job("echo", "step", key="step"),
    ]
    assert [ending.value for ending in pool.run(jobs)] == ["theorem", "step", "other"]


def test_every_worker_walks_a_set_in_the_same_order():
    with Pool(2) as pair:
        first, second = pair.run([job("set_order", "a:z"), job("set_order", "a:z")])
    assert first.result() == second.result()


def test_a_module_in_the_working_folder_cannot_replace_ours(tmp_path, monkeypatch):
    (tmp_path / "symbolic.py").write_text("raise SystemExit('a file of the user')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    with Pool(1) as fresh:
        assert fresh.call(Job("builtins:abs", -1)) == 1


SCRIPT = """
import sys
sys.modules["resource"] = None
import signal
for name in ("SIGALRM", "alarm", "setitimer"):
    vars(signal).pop(name, None)
from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
print("top of the script")
with Pool(1) as pool:
    print(pool.call(Job({function!r}, {subject!r})))
"""


def start_script(folder, function, subject):
    script = folder / "unguarded.py"
    script.write_text(SCRIPT.format(function=function, subject=subject))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, script], env=environment, **pipes)


def test_a_script_needs_no_main_guard_and_no_unix_modules(tmp_path):
    assert start_script(tmp_path, "builtins:abs", -7).communicate() == ("top of the script\n7\n", "")


def test_a_spawned_daemon_can_use_workers():
    import worker_tasks

    with multiprocessing.get_context("spawn").Pool(1) as daemons:
        assert daemons.apply(worker_tasks.absolute_value_in_a_worker, (-7,)) == 7


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker stuck in C lasts until its timeout")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_no_worker_outlives_its_command(tmp_path, name):
    pid_file = tmp_path / "pid"
    with start_script(tmp_path, "worker_tasks:hold_the_interpreter", str(pid_file)) as command:
        try:
            wait_until(lambda: pid_file.exists() and pid_file.read_text())
            worker = psutil.Process(int(pid_file.read_text()))
            command.send_signal(getattr(signal, name))
            wait_until(lambda: has_ended(worker))
        finally:
            command.kill()


def test_a_worker_ends_when_its_pipe_closes():
    child = [sys.executable, "-m", "itocheck.workers.child"]
    assert subprocess.run(child, input=b"", capture_output=True, timeout=60).returncode == 0
