"""Proofs that a context's conditions cannot all hold."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import ne

from symbolic.conditions import Condition, compare, negated
from symbolic.context import Context, Effort
from symbolic.proof import Proof, by_assumption, by_lemma
from symbolic.prover.algebra.scope import assumptions, at_all_times, names_in, restricted
from symbolic.prover.checking import MOMENTS
from symbolic.prover.sampling import groups_of, sample
from symbolic.prover.search.facts import SIGNS, gather
from symbolic.prover.search.goals import attempt, solve
from symbolic.prover.solver import WORK
from symbolic.symbols import TIME, FunctionOfTime

FALSE = compare(0, ">", 0)


def contradiction(context: Context) -> Proof | None:
    return next(filter(None, _attempts(context)), None)


def _attempts(context: Context) -> Iterator[Proof | None]:
    groups, points = groups_of(context), sample(context)
    suspect = [
        c
        for c in assumptions(context)
        if not (own := names_in(c) & groups.keys()) or not points.is_admissible(own)
    ]
    for names in dict.fromkeys(frozenset(groups[n][0]) for c in suspect for n in names_in(c) & groups.keys()):
        yield solve(context, FALSE, gather(context, FALSE, names | {TIME}, SIGNS), WORK[Effort.FULL])
    for condition in reversed(suspect[-12:]):
        others = replace(restricted(context, partial(ne, condition)), lemmas=())
        for instance in _instances(context, condition):
            if denial := attempt(others, negated(instance.condition), Effort.QUICK):
                yield solve(context, FALSE, [instance, denial], WORK[Effort.QUICK])


def _instances(context: Context, condition: Condition) -> Iterator[Proof]:
    yield by_assumption(context, condition)
    names = names_in(condition)
    explicit = TIME in names and not any(isinstance(name, FunctionOfTime) for name in names)
    if explicit and condition in assumptions(at_all_times(context)):
        for moment in MOMENTS:
            yield from by_lemma(context, "at_moment", (condition, moment))
