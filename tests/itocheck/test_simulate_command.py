import csv
import math

import numpy as np
import pytest
from commands import itocheck, write_paper

BLOW_UP = """
format = 1
[model]
states = ["x"]
equations = ["dx = x^2 dt"]
[example.one]
start = { x = 1 }
"""
GEOMETRIC = """
format = 1
[model]
states = ["x"]
parameters = ["a", "sigma"]
noises = ["W"]
equations = ["dx = a*x dt + sigma*x dW"]
[example.one]
values = { a = 0.1, sigma = 0.6 }
start = { x = 1 }
"""


@pytest.fixture
def paper(tmp_path):
    return write_paper(tmp_path / "growth.toml", model=GEOMETRIC)


def test_observations_meet_the_closed_form_for_any_jobs(paper):
    arguments = [
        "simulate",
        paper,
        "--example",
        "one",
        "--paths",
        4096,
        "--horizon",
        2,
        "--step",
        0.01,
        "--json",
    ]
    arguments += ["--observe", "log(x)/t", "--observe", "avg[x]"]
    run = itocheck(*arguments, "--jobs", 1)
    assert run.status == 0
    assert [run.json[key] for key in ("format", "paths", "failed_paths", "steps")] == [1, 4096, 0, 4096 * 200]
    rate, mean = run.json["observations"]
    assert (rate["formula"], mean["formula"]) == ("log(x)/t", "avg[x]")
    assert rate["stderr"] == pytest.approx(0.6 / math.sqrt(2 * 4096), rel=0.05)
    assert rate["mean"] == pytest.approx(0.1 - 0.6**2 / 2, abs=4 * rate["stderr"])
    assert mean["mean"] == pytest.approx(math.expm1(0.2) / 0.2, abs=4 * mean["stderr"])
    assert itocheck(*arguments, "--jobs", 2).out == run.out
    assert itocheck(*arguments, "--seed", 1).json["observations"] != run.json["observations"]


def test_saved_paths_are_the_observed_ones_in_both_formats(paper, tmp_path):
    arguments = ["simulate", paper, "--paths", 5, "--horizon", 2, "--points", 3, "--observe", "x", "--json"]
    mean = itocheck(*arguments, "--save", tmp_path / "p.npz").json["observations"][0]["mean"]
    itocheck(*arguments, "--save", tmp_path / "p.csv")
    saved = np.load(tmp_path / "p.npz")
    assert (list(saved["times"]), list(saved["states"]), set(saved["status"])) == ([0, 1, 2], ["x"], {"ok"})
    assert saved["values"][:, -1, 0].mean() == pytest.approx(mean)
    assert np.exp(saved["logs"]) == pytest.approx(saved["values"])
    header, *rows = csv.reader((tmp_path / "p.csv").read_text().splitlines())
    assert header == ["path", "t", "x"]
    assert np.array(rows, dtype=float).tolist() == [
        [p, t, saved["values"][p, t, 0]] for p in range(5) for t in range(3)
    ]


@pytest.mark.parametrize(("name", "signature"), [("paths.png", b"\x89PNG"), ("paths.PDF", b"%PDF")])
def test_plots_are_written_and_not_overwritten(paper, tmp_path, name, signature):
    arguments = ["simulate", paper, "--paths", 8, "--horizon", 1, "--plot", tmp_path / name]
    assert itocheck(*arguments).status == 0
    assert (tmp_path / name).read_bytes().startswith(signature)
    again = itocheck(*arguments)
    assert (again.status, again.out) == (2, "")
    assert "--force" in again.err


def test_paths_that_explode_are_reported(tmp_path):
    arguments = ["simulate", write_paper(tmp_path / "p.toml", model=BLOW_UP), "--paths", 4, "--horizon", 2]
    document = itocheck(*arguments, "--json").json
    assert (document["failed_paths"], document["failures"]) == (4, {"exploded": 4})
    assert document["observations"][0]["mean"] is None
    assert "4 paths failed (4 exploded)" in itocheck(*arguments).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--example", "on"], "did you mean one?"),
        (["--observe", "y"], "`y`"),
        (["--observe", "lim[x]"], "finite horizon"),
        (["--paths", 0], "paths must be"),
        (["--paths", 10**12], "paths must be"),
        (["--horizon", "inf"], "horizon"),
        (["--step", -1], "step must be"),
        (["--step", 1e-300], "limit"),
        (["--save", "paths.xlsx"], ".csv or .npz"),
        (["--save", "paths.csv", "--points", 1], "points must be"),
    ],
)
def test_bad_input_names_its_cause(paper, arguments, message):
    run = itocheck("simulate", paper, *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
