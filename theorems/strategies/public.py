"""Hypothesis strategies, derived from the conditions of a claim."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from symbolic.model import Example
from theorems.paper import Paper
from theorems.strategies.errors import NoSuchValues
from theorems.strategies.hypotheses import breakable, claim_named, condition_named
from theorems.strategies.implication import follows_from_the_rest
from theorems.strategies.sets import ParameterSets, parameter_sets


def conditions_of(paper: Paper, claim_id: str) -> tuple[str, ...]:
    """The conditions that `breaking` accepts: the claim's `given`, then the standing ones that bear on it."""
    return tuple(entry.label for entry in breakable(claim_named(paper, claim_id)))


def satisfying(paper: Paper, claim_id: str) -> st.SearchStrategy[Example]:
    """Exact examples that meet every condition of the claim. They shrink to small rationals."""
    found = [
        sets for case in claim_named(paper, claim_id).cases if (sets := _proved(parameter_sets(paper, case)))
    ]
    if not found:
        conditions = "; ".join(conditions_of(paper, claim_id))
        raise NoSuchValues(f"found no values that meet all conditions of {claim_id}: {conditions}")
    return st.one_of([_examples(sets) for sets in found])


def breaking(paper: Paper, claim_id: str, condition: str | int) -> st.SearchStrategy[Example]:
    """Exact examples that break one condition, named by its text or position, and meet all others."""
    entry = condition_named(claim_named(paper, claim_id), condition)
    sets = _proved(parameter_sets(paper, entry.case, entry.hypothesis))
    if sets:
        return _examples(sets)
    if follows_from_the_rest(entry):
        raise NoSuchValues(
            f"{entry.label} cannot be broken alone: the other conditions of {claim_id} imply it"
        )
    raise NoSuchValues(
        f"found no values that break {entry.label} and meet the other conditions of {claim_id}"
    )


@st.composite
def _examples(draw: st.DrawFn, sets: ParameterSets) -> Example:
    # An index of fixed range keeps later choices valid while Hypothesis shrinks earlier ones.
    def choose(options: Sequence[Fraction]) -> Fraction:
        return options[draw(st.integers(0, 63)) % len(options)]

    anchor = draw(st.sampled_from(sets.anchors))
    point = sets.draw(anchor, choose)
    return sets.example(point if sets.is_certain(point) else anchor)


def _proved(sets: ParameterSets | None) -> ParameterSets | None:
    anchors = tuple(filter(sets.is_certain, sets.anchors)) if sets else ()
    return replace(sets, anchors=anchors) if sets and anchors else None
