import json
from fractions import Fraction
from types import SimpleNamespace

import pytest
from commands import FALSE, LOGISTIC, TRUE, claim, itocheck, write_paper

from itocheck import __version__
from itocheck.probing import probe_claims
from itocheck.selection import select
from itocheck.workers.jobs import Ending
from theorems.loader import parse_paper
from theorems.probe_results import ClaimProbe, ConditionProbe, Effect


@pytest.fixture
def paper(tmp_path):
    claims = claim("right", TRUE), claim("wrong", FALSE, expect="refuted")
    return write_paper(tmp_path / "p.toml", *claims, claim("bound", "L[x] <= 1", given=["a^2 <= 4*b"]))


def test_version():
    assert itocheck("--version").out == f"itocheck {__version__}\n"


def test_the_starter_file_passes_and_is_never_overwritten_unasked(tmp_path):
    starter = tmp_path / "my paper.toml"
    assert itocheck("new", starter).status == 0
    run = itocheck("check", starter, "--no-simulation")
    assert (run.status, run.err) == (0, "")
    starter.write_text("my edits")
    assert itocheck("new", starter).status == 2
    assert starter.read_text() == "my edits"


def test_list_shows_a_papers_claims(paper):
    assert "L[x] <= 1" in itocheck("list", paper).out
    assert [c["id"] for c in itocheck("list", paper, "--json").json["papers"][0]["claims"]] == [
        "right",
        "wrong",
        "bound",
    ]


def test_list_shows_the_bundled_papers():
    assert {p["id"] for p in itocheck("list", "--json").json["papers"]} == {
        "linh-ton",
        "borysenko",
        "mao",
        "cai",
        "dung",
    }


def test_the_schema_is_json(tmp_path):
    assert itocheck("schema", "--out", tmp_path / "schema.json").status == 0
    assert "json-schema.org" in json.loads((tmp_path / "schema.json").read_text())["$schema"]


def test_derive_prints_only_the_chosen_claim(paper):
    run = itocheck("derive", paper, "--claim", "wrong", "--ascii")
    assert run.status == 0
    assert run.out.isascii()
    assert "refuted" in run.out
    assert "L[x] <= 1" not in run.out


def test_derive_writes_a_whole_latex_document(paper, tmp_path):
    run = itocheck("derive", paper, "--lyapunov", "x^2", "--format", "latex", "--out", tmp_path / "v.tex")
    assert (run.status, run.out) == (0, "")
    assert (tmp_path / "v.tex").read_text().rstrip().endswith(r"\end{document}")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lyapunov", "y"], "`y`"),
        (["--lyapunov", "x", "--claim", "right"], "not both"),
        (["--format", "doc"], "latex"),
    ],
)
def test_derive_refuses_bad_input(paper, arguments, message):
    run = itocheck("derive", paper, *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_probe_finds_that_a_needed_hypothesis_is_needed(paper):
    (probed,) = itocheck("probe", paper, "--claim", "bound", "--json").json["papers"][0]["claims"]
    (needed,) = (c for c in probed["conditions"] if c["condition"] == "a^2 <= 4*b")
    assert needed["effect"] == "fails"
    assert Fraction(needed["breaking"]["a"]) ** 2 > 4 * Fraction(needed["breaking"]["b"])


def test_a_probe_that_times_out_keeps_what_it_found():
    paper = parse_paper(LOGISTIC + claim("c", "global"))
    done = ConditionProbe("a > 0", None, True, Effect.NO_FAILURE, "None.")
    waiting = ConditionProbe("b > 0", None, True, Effect.UNFINISHED, "Not reached.")
    early = ClaimProbe("paper", "c", 0, {}, "It holds.", (done, waiting))
    pool = SimpleNamespace(
        run=lambda jobs: [Ending(job, early, failure="timed out after 1 s") for job in jobs]
    )
    [(probe,)] = probe_claims(pool, select([paper]), seed=0, timeout=1)
    assert [condition.reason for condition in probe.conditions] == ["None.", "The probe timed out after 1 s."]


def test_report_embeds_a_files_sweep_and_overwrites_nothing_unasked(tmp_path):
    sweep = '[[sweep]]\nexample = "calm"\ntitle = "Noise against growth"\nvary = ["sigma=1,2", "a=1,3"]\n'
    paper, out = write_paper(tmp_path / "p.toml", claim("right", TRUE), sweep), tmp_path / "the report"
    assert itocheck("report", paper, "--out", out).status == 0
    assert "itocheck report p.toml --out report --seed 0" in (out / "index.html").read_text()
    assert any("Noise against growth" in page.read_text() for page in out.rglob("*.html"))
    again = itocheck("report", paper, "--out", out)
    assert again.status == 2
    assert "--force" in again.err


def test_analyze_writes_a_file_that_checks(paper, tmp_path):
    assert itocheck("analyze", paper, "--example", "calm", "--out", tmp_path / "found.toml").status == 0
    run = itocheck("check", tmp_path / "found.toml", "--no-simulation", "--json")
    assert {c["verdict"] for c in run.json["papers"][0]["claims"]} == {"proved"}
