"""`analyze` recovers the standard theorems from a bare model, and `check` proves what it prints."""

from functools import cache
from pathlib import Path

import pytest

from symbolic.conditions import AllOf, compare
from symbolic.prover.explicit import prove
from theorems.analyze.paper_file import analyze
from theorems.bundled import bundled_ids, find_paper
from theorems.checker import decide_claim
from theorems.loader import parse_formula, parse_paper
from theorems.setting import setting_of

EXAMPLES = Path(__file__).parents[2] / "examples"
MODELS = ["sis", "sir", "competition", "holling", "chemostat", "mutualists"]


@cache
def found(name):
    paper = find_paper(name if name in bundled_ids() else str(EXAMPLES / f"{name}.toml"))
    return parse_paper(analyze(paper), name)


@pytest.mark.parametrize("name", [*bundled_ids(), *MODELS])
def test_the_standard_theorems_are_found_and_proved(name):
    paper = found(name)
    assert {"global", "moments", "extinction"} <= {claim.id.split("-")[0] for claim in paper.claims}
    assert [claim.id for claim in paper.claims if decide_claim(paper, claim.id).verdict != "proved"] == []


@pytest.mark.parametrize(
    ("name", "claim", "negative"),
    [
        ("logistic", "extinction-x", ["a - sigma^2/2"]),
        ("logistic", "permanent-x", ["sigma^2/2 - a"]),
        ("sis", "stationary", ["1 - Rs"]),
        ("mutualists", "global", ["e*lambda - 1"]),
    ],
)
def test_the_conditions_are_the_textbook_thresholds(name, claim, negative):
    source = find_paper(str(EXAMPLES / f"{name}.toml"))
    expected = [compare(parse_formula(source, text).function, "<", 0) for text in negative]
    case = found(name).claim(claim).cases[0]
    derived, standing = setting_of(case).context, setting_of(source.claims[0].cases[0]).context
    assert prove(derived, AllOf(tuple(expected)))
    assert prove(standing.assuming(*expected), AllOf(tuple(h.condition for h in case.given)))


def test_a_species_that_cannot_die_out_gets_no_extinction_theorem():
    paper = found("gompertz")
    assert "stationary" in [claim.id for claim in paper.claims]
    assert "#   an extinction condition for x" in paper.text


def test_the_files_own_claims_are_dropped():
    assert "too-tight" not in found("logistic").text


def test_invasion_rates_are_labelled_with_their_method():
    text = analyze(find_paper(str(EXAMPLES / "competition.toml")), example="coexistence")
    # y against x alone: a2 - sigma2^2/2 - b21*(a1 - sigma1^2/2)/b11 = 0.855 - 0.46
    assert "y against x: 0.395 (exactly 79/200)" in text
