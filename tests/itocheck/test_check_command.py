import os
import signal
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import psutil
import pytest
from commands import FALSE, LOGISTIC, TRUE, claim, itocheck, write_paper

from itocheck import checking
from itocheck.checking import CheckedPaper
from itocheck.cli import check
from theorems.results import Outcome, Result, Simulation, Verdict

COMMAND = [sys.executable, "-m", "itocheck"]


@pytest.fixture
def paper(tmp_path):
    return write_paper(
        tmp_path / "my model.toml",
        claim("eq-1", FALSE, expect="refuted"),
        claim("eq-1-corrected", TRUE),
        claim("bound", "L[x] <= a^2/(5*b)"),
        '\n[[omitted]]\nid = "lem-9"\nreason = "It is about stopping times."\nerratum = true\n',
    )


def test_json_is_one_document_and_does_not_depend_on_jobs(paper):
    run = itocheck("check", paper, "--json", "--jobs", 1)
    assert (run.status, run.err) == (1, "")
    assert run.json["format"] == 1
    (document,) = run.json["papers"]
    assert document["id"] == "my model"
    assert [(c["id"], c["verdict"], c["expected"], c["simulation"]) for c in document["claims"]] == [
        ("eq-1", "refuted", "refuted", None),
        ("eq-1-corrected", "proved", None, None),
        ("bound", "refuted", None, None),
    ]
    a, b, x = (Fraction(document["claims"][2]["witness"][name]) for name in "abx")
    assert x * (a - b * x) > a**2 / (5 * b)
    assert itocheck("check", paper, "--json", "--jobs", 2).out == run.out


@pytest.mark.parametrize("width", [40, 100])
def test_the_table_fits_and_ends_with_counts_errors_and_failures(paper, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    run = itocheck("check", paper, "--jobs", 1)
    assert run.status == 1
    assert max(map(len, run.out.splitlines())) <= width
    text = " ".join(run.out.split())
    assert "3 claims: 1 proved, 2 refuted. 1 statement omitted" in text
    assert "my model eq-1 refuted; repaired by eq-1-corrected (proved)" in text
    assert "lem-9 noted, not machine-checked: It is about stopping times." in text
    assert text.endswith("my model bound it is refuted, and was expected to be proved or supported")


def test_claim_is_repeatable(paper):
    run = itocheck("check", paper, "--claim", "eq-1-corrected", "--claim", "eq-1", "--json", "--jobs", 1)
    assert run.status == 0
    assert [c["id"] for c in run.json["papers"][0]["claims"]] == ["eq-1", "eq-1-corrected"]


def test_a_verdict_names_its_sizes_and_text_stays_text(tmp_path):
    family = """
    format = 1
    title = "[bold]:smile: \\u001b[2J[/nothing]"
    [model]
    sizes = { n = [1, 2] }
    indices = { i = "1..n" }
    states = ["x_i"]
    parameters = ["unused"]
    equations = ["dx_i = -x_i dt"]
    """
    run = itocheck("check", write_paper(tmp_path / "p.toml", claim("decay", "L[x_i] < 0"), model=family))
    assert run.status == 0
    assert "L[x_i] < 0 (n = 1, 2)" in run.out
    assert "[bold]:smile: \\x1b[2J[/nothing]" in run.out
    assert "warning" in run.err
    assert "unused" in run.err


def test_bad_claims_end_as_unknown_and_an_exact_verdict_outlives_its_simulation(tmp_path, monkeypatch):
    real_job = checking._job
    stand_in = {"function": "worker_tasks:misbehaving_check", "imports": ()}
    monkeypatch.setattr(checking, "_job", lambda *details: replace(real_job(*details), **stand_in))
    ids = ["hangs", "dies", "raises", "simulation-hangs", "fine"]
    paper = write_paper(tmp_path / "p.toml", *(claim(claim_id, "global") for claim_id in ids))
    run = itocheck("check", paper, "--timeout", 1, "--json", "--jobs", 2)
    hangs, dies, raises, cut_short, fine = run.json["papers"][0]["claims"]
    assert run.status == 1
    assert (hangs["verdict"], hangs["reason"]) == ("unknown", "The check timed out after 1 s.")
    assert (dies["verdict"], raises["verdict"]) == ("unknown", "unknown")
    assert "exit status 3" in dies["reason"]
    assert "KeyError" in raises["reason"]
    assert (cut_short["verdict"], cut_short["simulation"]["outcome"]) == ("proved", "inconclusive")
    assert (fine["verdict"], fine["simulation"]) == ("proved", None)


def test_a_proof_that_disagrees_with_its_simulation_fails_the_run(tmp_path, monkeypatch):
    simulation = Simulation(Outcome.DISAGREES, "Half of the paths exploded.", seed=0)
    result = Result("p", "c", Verdict.PROVED, Verdict.PROVED, "By a rule.", simulation=simulation)
    monkeypatch.setattr(check, "check_papers", lambda _, s, *__: [CheckedPaper(s[0].paper, (result,))])
    run = itocheck("check", write_paper(tmp_path / "p.toml", claim("c", "global")))
    assert run.status == 1
    assert "proved, yet its simulation disagrees" in run.out
    assert "Half of the paths exploded." in run.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--claim", "eq-2"], "did you mean eq-1"),
        (["--timeout", "0"], "timeout must be a positive number"),
        (["--timeout", "nan"], "timeout"),
        (["--jobs", "0"], "jobs must be a whole number"),
        (["--seed", "-1"], "seed must be a whole number"),
        (["--no-such-flag"], "--no-such-flag"),
        (["missing.toml"], "missing.toml"),
    ],
)
def test_bad_input_is_status_2_with_nothing_on_standard_output(paper, arguments, message):
    run = itocheck("check", paper, "--json", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_every_broken_file_is_reported_with_its_line(tmp_path):
    first = write_paper(tmp_path / "first.toml", claim("c", "L[y] = 0"))
    second = write_paper(tmp_path / "second.toml", model="format = = 1")
    run = itocheck("check", first, second)
    line = first.read_text().splitlines().index('statement = "L[y] = 0"') + 1
    assert run.status == 2
    assert f"first.toml:{line}" in run.err
    assert "second.toml:1" in run.err


def test_an_ascii_console_gets_escapes(tmp_path):
    paper = write_paper(tmp_path / "p.toml", model=LOGISTIC.replace("Logistic", "Itô σ"))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    run = subprocess.run([*COMMAND, "check", paper], env=environment, capture_output=True, check=True)
    assert rb"It\xf4 \u03c3" in run.stdout


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe in its own way")
@pytest.mark.parametrize("command", ["list", "check"])
def test_a_closed_pipe_ends_the_command_quietly(tmp_path, command):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [*COMMAND, command, write_paper(tmp_path / "p.toml"), *["--json"] * (command == "list")]
    run = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT to a process group")
def test_ctrl_c_stops_the_command_and_its_workers_without_a_traceback(tmp_path):
    unused = LOGISTIC.replace('"sigma"]', '"sigma", "unused"]').replace("b = 0.5", "b = 0.5, unused = 1")
    theorems = (claim(f"c{k}", f"limsup[avg[x]] <= {k + 1}*a/b") for k in range(100))
    paper = write_paper(tmp_path / "p.toml", *theorems, model=unused)
    with subprocess.Popen(
        [*COMMAND, "check", paper], stderr=subprocess.PIPE, start_new_session=True
    ) as command:
        assert b"warning" in command.stderr.readline()  # so the file is read, and the check has begun
        workers = psutil.Process(command.pid).children()
        os.killpg(command.pid, signal.SIGINT)
        assert b"Traceback" not in command.stderr.read()
    assert command.returncode == 130
    assert workers
    assert not any(worker.is_running() for worker in workers)


def test_help_loads_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "itocheck.cli.app" in loaded
    assert not loaded & {"sympy", "numpy", "z3", "rich", "matplotlib", "hypothesis"}
    assert all(
        name in run.stdout for name in ["check", "derive", "simulate", "probe", "report", "analyze", "sweep"]
    )
