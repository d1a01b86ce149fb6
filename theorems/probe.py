"""Is a hypothesis needed? Break it alone, and see what becomes of the conclusion."""

from collections.abc import Iterator

from theorems.paper import Paper
from theorems.probe_results import ClaimProbe, ConditionProbe, Effect, Values
from theorems.probing.failures import seek_failure
from theorems.strategies.describing import described
from theorems.strategies.hypotheses import breakable, claim_named, condition_named, speaks_of_paths
from theorems.strategies.implication import follows_from_the_rest
from theorems.strategies.sets import parameter_sets


def probe_claim(paper: Paper, claim_id: str, seed: int = 0) -> ClaimProbe:
    """The conclusion with every condition met, and with each one broken in turn."""
    *_, finished = probe_gradually(paper, claim_id, seed)
    return finished


def probe_gradually(paper: Paper, claim_id: str, seed: int = 0) -> Iterator[ClaimProbe]:
    """The probe so far, after the baseline and after each condition, for a caller that may stop early."""
    satisfying, baseline = _baseline(paper, claim_id, seed)
    conditions = [
        ConditionProbe(entry.label, entry.hypothesis.group, entry.standing, Effect.UNFINISHED, "Not reached.")
        for entry in breakable(claim_named(paper, claim_id))
    ]
    yield ClaimProbe(paper.id, claim_id, seed, satisfying, baseline, tuple(conditions))
    for position in range(len(conditions)):
        conditions[position] = probe_condition(paper, claim_id, position, seed)
        yield ClaimProbe(paper.id, claim_id, seed, satisfying, baseline, tuple(conditions))


def probe_condition(paper: Paper, claim_id: str, condition: str | int, seed: int = 0) -> ConditionProbe:
    """The condition is named by its text, or by its position in `conditions_of`."""
    entry = condition_named(claim_named(paper, claim_id), condition)
    case, heading = entry.case, (entry.label, entry.hypothesis.group, entry.standing)
    sets = parameter_sets(paper, case, entry.hypothesis)
    if sets is None:
        if follows_from_the_rest(entry):
            return ConditionProbe(*heading, Effect.IMPLIED, "The other conditions are proved to imply it.")
        reason = "No values were found that break it and meet the other conditions."
        return ConditionProbe(*heading, Effect.NOT_BROKEN, reason)
    attempt = seek_failure(paper, case, entry.hypothesis, sets, seed)
    reason = f"With it broken, {attempt.reason}."
    if attempt.failing is not None:
        return ConditionProbe(*heading, Effect.FAILS, reason, attempt.failing, attempt.exact, attempt.tried)
    simplest = described(sets.example(sets.anchors[0]), case.model, at_point=not speaks_of_paths(case))
    return ConditionProbe(*heading, Effect.NO_FAILURE, reason, simplest, tried=attempt.tried)


def _baseline(paper: Paper, claim_id: str, seed: int) -> tuple[Values | None, str]:
    for case in claim_named(paper, claim_id).cases:
        if sets := parameter_sets(paper, case):
            attempt = seek_failure(paper, case, None, sets, seed)
            if attempt.failing is not None:
                return (
                    attempt.failing,
                    f"The conclusion fails even with every condition met: {attempt.reason}.",
                )
            simplest = described(
                sets.example(sets.anchors[0]), case.model, at_point=not speaks_of_paths(case)
            )
            return simplest, f"With every condition met, {attempt.reason}."
    return None, "No values were found that meet every condition."
