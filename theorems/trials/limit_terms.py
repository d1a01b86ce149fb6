"""A limit of the language, split into terms that each have an estimator.

limsup[log(x)/t + avg[f] + g(x)] is the limit of the first two, which settle, plus the limsup of the third.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import sympy as sp
from scipy.special import logsumexp

from numeric.statistics import limits
from numeric.statistics.fates import Fate, Group
from numeric.statistics.intervals import TAME_INDEX, Estimate, is_heavy, opened_by_tails, unknown
from numeric.statistics.schedule import Floats, Schedule
from symbolic.model import Model
from symbolic.operators import Average, Expectation, Limit, Probability, varies_with_time
from symbolic.symbols import TIME
from theorems.trials.doubts import changes_for_ever
from theorems.trials.formulas import is_random, outermost
from theorems.trials.moments import Moment, is_moment
from theorems.trials.readings import Untestable
from theorems.trials.runs import Run

_RARE_PATHS = "rare paths that no run of this size contains may carry the moment"


class Pace(Enum):
    """How a term depends on the present state, as t grows."""

    SETTLING = auto()  # by 1/t, or only through averages
    LOGARITHMIC = auto()  # by 1/log(t)
    PRESENT = auto()  # otherwise


@dataclass(frozen=True)
class LimitTerm:
    """The limsup of `formula`, or with side -1 its liminf."""

    formula: sp.Expr
    pace: Pace
    side: int
    model: Model

    @property
    def moment(self) -> Moment | None:
        return Moment.of(self.formula, self.model) if is_moment(self.formula) else None

    @property
    def integrands(self) -> tuple[sp.Expr, ...]:
        if moment := self.moment:
            return moment.integrands + moment.smoothable
        return tuple(node.operand for node in sorted(self.formula.atoms(Average), key=sp.default_sort_key))

    @property
    def maxima(self) -> tuple[sp.Expr, ...]:
        """Followed at every step, since the recorded times would miss the spikes."""
        height = self.formula
        if self.pace is Pace.LOGARITHMIC:
            height = sp.Add(*(term * sp.log(TIME) for term in sp.Add.make_args(height)))
        followed = not (self.pace is Pace.SETTLING or height.has(TIME, Average, Expectation, Probability))
        return (self.side * height,) if followed else ()

    def samples(self, run: Run) -> Floats:
        return moment.samples(run) if (moment := self.moment) else run.values(self.formula)

    def estimates(self, run: Run, group: Group) -> tuple[Estimate, Estimate]:
        """The estimate, and a wary one that keeps only the ends on which a disagreement may rest."""
        moment = self.moment
        estimate = self._of_moment(run, moment) if moment else self._along_paths(run, group)
        if np.isfinite(estimate.value):
            bias = run.plan.tolerance / 2 * abs(estimate.value) + 1e-13 * estimate.scale
            estimate = estimate.widened(bias, bias)
        wary = self._wary(estimate, run, group)
        estimate, wary = (estimate, wary) if self.side > 0 else (-estimate, -wary)
        return self._within_sign(estimate, run), self._within_sign(wary, run)

    def _along_paths(self, run: Run, group: Group) -> Estimate:
        if not self.maxima:
            values = self.side * run.values(self.formula)[:, group.paths]
            return self._from_values(run.schedule, values, limits.upper_limit)
        maxima = run.ensemble.maximum(self.maxima[0])[:, group.paths]
        if self.pace is Pace.LOGARITHMIC:
            return limits.growth_against_log(run.schedule, run.values(self.maxima[0])[:, group.paths], maxima)
        return limits.upper_limit(run.schedule, maxima)

    def _from_values(self, schedule: Schedule, values: Floats, present: limits.Estimator) -> Estimate:
        if self.pace is Pace.SETTLING:
            return limits.settling_limit(schedule, values)
        if self.pace is Pace.LOGARITHMIC:
            heights = values * np.log(schedule.times)[:, None]
            return limits.growth_against_log(schedule, heights, heights)
        return present(schedule, values)

    def _of_moment(self, run: Run, moment: Moment) -> Estimate:
        forced = self._is_forced(run)
        values, sizes = self.side * moment.samples(run, smoothed=not forced), moment.sizes(run)

        def estimate_on(schedule: Schedule) -> Estimate:
            rows = values[: len(schedule.times)]
            found = self._from_values(schedule, rows, lambda s, v: limits.upper_limit_of_mean(s, v, forced))
            # A window holds several nearly independent values of each path.
            unseen = moment.unseen(6 * run.plan.paths) if run.subject.is_random else 0
            return found.widened(unseen, unseen)

        def is_visible(schedule: Schedule) -> bool:
            return not any(is_heavy(logsumexp(size[schedule.blocks(0)], axis=0)) for size in sizes)

        schedule, whole = run.schedule, estimate_on(run.schedule)
        if is_visible(schedule) or (np.isinf(whole.value) and (values[1:] * np.sign(whole.value) >= 0).all()):
            return whole
        while schedule.windows > 3:  # the early part of the run may show a clear fall or rise
            schedule = schedule.shortened()
            if is_visible(schedule):
                early = estimate_on(schedule)
                if np.isinf(early.value) or abs(early.value) < 0.1 * early.scale:
                    return replace(early, caveat=_RARE_PATHS)
                break
        return replace(unknown(_RARE_PATHS), value=whole.value if np.isfinite(whole.value) else 0.0)

    def _wary(self, estimate: Estimate, run: Run, group: Group) -> Estimate:
        fates, noisy = run.fates_in(self.formula, group), run.subject.is_random
        escapes = bool(fates & {Fate.FALLS, Fate.RISES})
        timed = self.pace is Pace.PRESENT and changes_for_ever([self._applied(run)], run)
        if estimate.caveat == _RARE_PATHS:
            return unknown(_RARE_PATHS)
        if np.isinf(estimate.value):
            escapes = any(other.escapes for other in run.groups)
            return estimate if escapes or timed else unknown("no state grows steadily, so the rise may end")
        if timed:
            return unknown("the formula itself still changes with t at the horizon")
        if self.pace is Pace.SETTLING or self.moment:
            estimate = opened_by_tails(estimate, self._block_means(run, group).ravel(), TAME_INDEX)
        if self._is_curved():  # noise in m biases f(m) by up to the noise of one path, or of one time
            estimate = estimate.widened(16 * estimate.stderr, 16 * estimate.stderr)
        if self.pace is Pace.LOGARITHMIC and fates == {Fate.STAYS}:
            estimate = replace(estimate, low=min(estimate.low, 0))
        if self.moment:
            if escapes and noisy and self.formula.has(Expectation):
                return unknown(_RARE_PATHS)
            if self.pace is not Pace.SETTLING and self._is_forced(run):
                return estimate.opened(1, "its peaks may fall between the recorded times")
            return estimate
        reach = max(abs(estimate.low), abs(estimate.high))
        dies_out = escapes and reach <= 1e-10 * estimate.scale
        # H(x)/t tends to 0 when x stays, and the slope has confirmed it.
        over_t = self.pace is Pace.SETTLING and fates == {Fate.STAYS} and not self.formula.has(Average)
        if dies_out or (over_t and estimate.low <= 0 <= estimate.high and reach <= 0.02 * estimate.scale):
            return Estimate(0.0, 0.0, 0.0, scale=estimate.scale)
        if self.pace is not Pace.SETTLING and noisy and Fate.STAYS in fates:
            return estimate.opened(1, "noise may reach further than any run shows")
        return estimate

    def _within_sign(self, estimate: Estimate, run: Run) -> Estimate:
        """A quantity that cannot be negative has no negative limit."""
        positive = {c.state: sp.Dummy(positive=True) for c in run.ensemble.chart.coordinates if c.lower == 0}
        bare = self._applied(run).replace(lambda n: isinstance(n, Average | Expectation), lambda n: n.operand)
        linear = not any(node.has(Average, Expectation) for node in self.formula.atoms(sp.Add))
        if isinstance(bare, Probability):
            return replace(estimate, low=max(estimate.low, 0), high=min(estimate.high, 1))
        if linear and bare.xreplace({**positive, TIME: sp.Dummy(positive=True)}).is_nonnegative:
            return replace(estimate, low=max(estimate.low, 0), value=max(estimate.value, 0))
        return estimate

    def _is_curved(self) -> bool:
        """Whether it settles through a kink, or is not linear in its averages and moments."""
        names = {
            n: sp.Dummy() for n in outermost(self.formula, (Average, Expectation, Probability), self.model)
        }
        named = self.formula.xreplace(names)
        kinks = [node for node in named.atoms(sp.Abs, sp.Max, sp.Min) if node.has(TIME, *names.values())]
        return bool(kinks) or any(named.diff(name).has(*names.values()) for name in names.values())

    def _block_means(self, run: Run, group: Group) -> Floats:
        moment = self.moment
        values = moment.samples(run, smoothed=True) if moment else run.values(self.formula)[:, group.paths]
        if self.pace is Pace.SETTLING:
            return self.side * limits.block_slopes(run.schedule, values)
        return self.side * values[run.schedule.blocks(0)]

    def _is_forced(self, run: Run) -> bool:
        formulas = (*run.subject.concrete.coefficients, self._applied(run))
        return not run.subject.is_random or any(map(varies_with_time, formulas))

    def _applied(self, run: Run) -> sp.Expr:
        return run.subject.example.apply(self.formula, self.model)


def terms_of(limit: Limit, side: int, model: Model) -> list[LimitTerm]:
    """Terms whose limits add up to this one."""
    if outermost(limit.operand, (Limit,), model):
        raise Untestable("no test fits a limit inside another")
    paces = {term: _pace(term, model) for term in sp.Add.make_args(limit.operand)}
    if not set(paces.values()) & {Pace.SETTLING, Pace.LOGARITHMIC}:
        return [LimitTerm(limit.operand, Pace.PRESENT, side, model)]
    steady = [term for term, pace in paces.items() if pace is None and not varies_with_time(term)]
    settling = [term for term, pace in paces.items() if pace is Pace.SETTLING] + steady
    rest = [term for term in paces if term not in settling]
    found = [LimitTerm(sp.Add(*settling), Pace.SETTLING, 1, model)] if settling else []
    if rest:
        alike = all(paces[term] is Pace.LOGARITHMIC for term in rest)
        found.append(LimitTerm(sp.Add(*rest), Pace.LOGARITHMIC if alike else Pace.PRESENT, side, model))
    return found


def _pace(term: sp.Expr, model: Model) -> Pace | None:
    """None for a term that neither is random nor settles."""
    if isinstance(term, Expectation):
        inner = {_pace(part, model) for part in sp.Add.make_args(term.operand)} - {None}
        return inner.pop() if len(inner) == 1 else Pace.PRESENT
    held = term.xreplace({node: sp.Dummy() for node in term.atoms(Average)})
    held = held.xreplace({e: sp.Dummy() for e in held.atoms(Expectation) if not e.operand.has(*model.states)})
    if not is_random(held, model):
        settles = term.has(Average) and not varies_with_time(held)
        return Pace.SETTLING if settles else Pace.PRESENT if is_random(term, model) else None
    factor, _ = held.as_independent(Probability, *model.states, as_Add=False)
    _, clock = factor.as_independent(TIME, as_Add=False)
    if clock.free_symbols == {TIME}:
        early, late = (abs(complex(clock.xreplace({TIME: sp.Float(t)}))) for t in (1e6, 1e12))
        if early > 0 and late <= 2e-6 * early:
            return Pace.SETTLING
        if early > 0 and abs(late / early - 0.5) < 0.01:
            return Pace.LOGARITHMIC
    return Pace.PRESENT
