"""Hypothesis strategies, derived from the conditions of a claim."""

from hypothesis.strategies import SearchStrategy

from itocheck.api.example import Example
from itocheck.api.paper import Paper
from itocheck.selection import select
from theorems.strategies import public


def satisfying(paper: Paper, claim: str) -> SearchStrategy[Example]:
    """Values that meet every condition of the claim."""
    select([paper._paper], [claim])
    return public.satisfying(paper._paper, claim).map(Example)


def breaking(paper: Paper, claim: str, condition: str | int) -> SearchStrategy[Example]:
    """Values that break one of `paper.conditions(claim)`, given by text or position, and meet the others."""
    select([paper._paper], [claim])
    return public.breaking(paper._paper, claim, condition).map(Example)
