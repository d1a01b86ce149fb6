"""The benchmark's goals and the held-out inequalities keep their verdicts."""

from functools import cache
from pathlib import Path

import pytest

from theorems.checker import decide_claim
from theorems.loader import load_paper

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"

paper_at = cache(load_paper)


def claims_in(folder):
    paths = sorted((BENCHMARKS / folder).glob("*.toml"))
    return [
        pytest.param(path, claim.id, id=f"{path.stem}:{claim.id}")
        for path in paths
        for claim in paper_at(path).claims
    ]


@pytest.mark.parametrize(("path", "claim"), claims_in("held-out"))
def test_an_inequality_from_another_model_is_proved(path, claim):
    result = decide_claim(paper_at(path), claim)
    assert result.verdict == "proved", result.reason


@pytest.mark.slow
@pytest.mark.parametrize(("path", "claim"), claims_in("goals"))
def test_a_benchmark_goal_is_decided(path, claim):
    result = decide_claim(paper_at(path), claim)
    assert result.verdict == result.expected, result.reason
