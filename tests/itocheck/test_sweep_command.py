import csv
import json
import shutil
from fractions import Fraction

import pytest
from commands import LOGISTIC, claim, itocheck, write_paper
from matplotlib.contour import ContourSet

from itocheck.sweeps.diagram import phase_diagram
from itocheck.sweeps.run import plan_sweep, run_sweep
from itocheck.workers.pool import Pool
from theorems.bundled import find_paper
from theorems.results import Verdict

EXTINCTION = claim("extinction", "lim[x] = 0", given=["sigma^2 >= 4*a"])
GRID = ["--example", "calm", "--vary", "sigma=0:2.5:6", "--vary", "a=1,1.5", "--jobs", 1]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    run = itocheck("sweep", write_paper(folder / "p.toml", EXTINCTION), *GRID, "--out", folder / "out")
    return folder, run


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy")


def test_the_table_shows_the_gap_between_a_sufficient_condition_and_the_threshold(finished):
    folder, run = finished
    assert run.status == 0
    rows = list(csv.DictReader((folder / "out" / "sweep.csv").read_text().splitlines()))
    assert len(rows) == 12
    for row in rows[2:]:
        sigma, a = Fraction(row["sigma"]), Fraction(row["a"])
        assert row["hypotheses extinction"] == ("holds" if sigma**2 >= 4 * a else "fails")
        assert row["path outcome"] == ("x dies out" if sigma**2 > 2 * a else "x persists")
        assert float(row["invasion rate x alone"]) == pytest.approx(a - sigma**2 / 2)
    assert [row["path outcome"] for row in rows[:2]] == ["outside the model"] * 2
    assert "3 of the 5 cells of 'x dies out'" in run.out
    assert (folder / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_an_interrupted_sweep_resumes_to_the_same_table(copy):
    out = copy / "out"
    whole = (out / "sweep.csv").read_text()
    lines = (out / "cells.jsonl").read_text().splitlines(keepends=True)
    (out / "cells.jsonl").write_text("".join(lines[:8]) + lines[8][:40])
    (out / "sweep.csv").unlink()
    run = itocheck("sweep", copy / "p.toml", *GRID, "--out", out)
    assert "7 cells came from an earlier run" in run.err
    assert (out / "sweep.csv").read_text() == whole
    assert len([json.loads(line) for line in (out / "cells.jsonl").read_text().splitlines()]) == 13


@pytest.mark.parametrize(
    ("file", "old", "new", "arguments", "message"),
    [
        ("p.toml", "b*x)", "b*x^2)", [], "different model"),
        ("p.toml", "b = 0.5", "b = 0.6", [], "different example"),
        ("p.toml", "4*a", "3*a", [], "different set of hypotheses"),
        ("p.toml", "", "", ["--seed", 1], "different seed"),
        ("out/cells.jsonl", '"format":1', '"format":2', [], "has format 2"),
        ("out/cells.jsonl", '"index":3', '"index":', [], "damaged"),
    ],
)
def test_a_saved_sweep_is_not_mixed_with_another(copy, file, old, new, arguments, message):
    (copy / file).write_text((copy / file).read_text().replace(old, new))
    saved = (copy / "out" / "cells.jsonl").read_bytes()
    run = itocheck("sweep", copy / "p.toml", *GRID, "--out", copy / "out", *arguments)
    assert run.status == 2
    assert message in run.err
    assert (copy / "out" / "cells.jsonl").read_bytes() == saved


def test_another_grid_needs_force(copy):
    arguments = ["sweep", copy / "p.toml", "--vary", "a=1,2", "--out", copy / "out", "--jobs", 1, "--json"]
    assert "different grid" in itocheck(*arguments).err
    assert [cell["a"] for cell in itocheck(*arguments, "--force").json["cells"]] == [1, 2]


def test_a_users_own_table_is_not_overwritten(copy):
    (copy / "out" / "cells.jsonl").unlink()
    run = itocheck("sweep", copy / "p.toml", *GRID, "--out", copy / "out")
    assert run.status == 2
    assert "sweep.csv already exists" in run.err


def test_a_cell_that_times_out_is_reported_and_not_saved(tmp_path):
    paper = write_paper(tmp_path / "p.toml", model=LOGISTIC)
    arguments = ["--vary", "a=1,2", "--paths", 100_000, "--timeout", 0.2, "--out", tmp_path / "out", "--json"]
    run = itocheck("sweep", paper, *arguments)
    assert run.status == 1
    assert {(cell["path outcome"], cell["cell note"]) for cell in run.json["cells"]} == {
        ("unfinished", "the cell timed out after 0.2 s")
    }
    assert len((tmp_path / "out" / "cells.jsonl").read_text().splitlines()) == 1


def predators_rate(sigma1, h):
    """Cai's model (1.2) at Example 5.2. Alone, the prey has a Gamma law with E x = m and E x^2 = a m/b."""
    a, b, beta, c, sigma2, r2, rho24 = 1, 0.5, 5, 2, 1, 0.95, 0.9
    m = (a - sigma1**2 / 2) / b
    return (h + r2 * sigma2 * rho24) * m / beta - c - sigma2**2 / 2 - r2**2 * (a * m / b) / (2 * beta**2)


@pytest.fixture(scope="module")
def cai():
    axes = ["sigma1=0.25,0.5,0.75", "h=4.5:9:10"]
    paper = find_paper("cai")
    plan = plan_sweep(paper, "ex-5.2", axes, ["thm-2.4-b"])
    with Pool(1) as pool:  # proving the theorem is another test's job
        return run_sweep(pool, paper, plan, verdicts={"thm-2.4-b": Verdict.UNKNOWN}).table


def test_cais_swept_boundary_is_within_one_cell_of_the_zero_of_the_invasion_rate(cai):
    for row in cai.rows():
        sigma1, h = row["sigma1"], row["h"]
        assert row["invasion rate x2 into x1"] == pytest.approx(predators_rate(sigma1, h))
        if predators_rate(sigma1, h + 0.5) < 0:
            assert row["path outcome"] == "x2 dies out"
        if predators_rate(sigma1, h - 0.5) > 0:
            assert row["path outcome"] == "all persist"
        if row["hypotheses thm-2.4-b"] == "holds":
            assert predators_rate(sigma1, h) < 0
    assert {"x2 dies out", "all persist"} <= {row["path outcome"] for row in cai.rows()}


def test_the_diagram_draws_the_zero_of_the_rate_and_names_the_theorem(cai):
    figure = phase_diagram(cai)
    (contour,) = (drawn for drawn in figure.axes[0].collections if isinstance(drawn, ContourSet))
    sigma1, h = contour.get_paths()[0].vertices.T
    assert abs(predators_rate(sigma1, h)).max() < 0.03
    assert any("hypotheses of thm-2.4-b" in text.get_text() for text in figure.legends[0].get_texts())
