"""One step of every lane: its length, the move, the checks, and a jump if one is due."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from numeric.formulas.evaluator import Evaluator, Logs
from numeric.kernel.draws import Draws
from numeric.kernel.elementary import VectorArithmetic
from numeric.kernel.layout import GENERATOR, Layout, Phase
from numeric.kernel.noise import increments
from numeric.kernel.schemes import scheme_for
from numeric.kernel.vectors import Variables, Vector
from numeric.pace import STALLED, THINNEST_SLACK, pace, pressure
from numeric.system import Jump, System
from numeric.templates import law_symbols
from symbolic.symbols import MARK, TIME

LARGEST_COORDINATE = 1e300
_FORCED_OUT = 1e4  # times the pace of the coordinates: the pressure that tells an exit from a close approach


@dataclass(frozen=True, eq=False)
class Step:
    ops: VectorArithmetic
    system: System
    layout: Layout
    adaptive: bool
    controls: Variables
    constants: Mapping[sp.Expr, Vector]
    reach: float = 0.0  # if set, this is the step of the paths in the modest phase

    def __call__(self, old: Variables) -> tuple[Variables, Vector]:
        """The new variables, and the lanes that ran. Any other lane keeps all it has, its generator too."""
        ops, t, y = self.ops, old["t"], [old[name] for name in self.layout.y]
        end, phase = self.controls["end"], float(Phase.MODEST if self.reach else Phase.RUNNING)
        live = (t < end) & ops.equal(old["phase"], phase) & (old["steps"] < self.controls["budget"])
        at = self._at(y, t, size=Logs.MODEST if self.reach else Logs.CLAMPED)
        wanted, stalled, forced_out = self._length(at, y)
        stop = ops.smaller(old["next_jump"], end) if self.system.jumps else end
        arrives = stop - t <= wanted * (1 + 1e-6)  # rounding in t must not leave a sliver of a step
        h = ops.select(arrives, stop - t, wanted)

        draws = Draws([old[name] for name in GENERATOR])
        new = self._moved(old, at, h, increments(at, self.system, draws, h))
        new |= dict(zip(GENERATOR, draws.words, strict=True))
        new |= {"t": ops.select(arrives, stop, t + h), "steps": old["steps"] + 1.0}
        if not self.adaptive:
            new["fastest"] = self._fastest(at, old["fastest"])
        finite, there = self._size(new) < LARGEST_COORDINATE, self._at_state(new)
        outside = [finite & (there.rate(watch.slack) < -self._margin()) for watch in self.system.watches]
        failures = {Phase.LEFT: forced_out + outside, Phase.DIVERGED: [~finite, *stalled]}
        state = self._accepted(old, new, live, failures)
        if self.system.jumps:
            due = live & (state["t"] >= state["next_jump"]) & (state["phase"] <= float(Phase.RUNNING))
            state = ops.code.when(due, state, lambda: self._jumped(state, due))
        return state, live

    def _at(self, y: Sequence[Vector], t: Vector, size: Logs = Logs.CLAMPED) -> Evaluator:
        return self.system.at(self.ops, {**self.constants, TIME: t}, y, size)

    def _at_state(self, state: Variables) -> Evaluator:
        return self._at([state[name] for name in self.layout.y], state["t"])

    def _size(self, state: Variables) -> Vector:
        return reduce(lambda a, b: a + b, (abs(state[name]) for name in self.layout.y))

    def _margin(self) -> Vector:
        """The scheme's own error may carry a path this far through a watched edge that it only approaches."""
        root = self.controls["root_tolerance"]
        return root * root if self.adaptive else self.ops.constant(THINNEST_SLACK)

    def _length(self, at: Evaluator, y: list[Vector]) -> tuple[Vector, list[Vector], list[Vector]]:
        """The step wanted, the lanes where time stands still, and those pushed through a watched edge."""
        ops, largest, root = self.ops, self.controls["largest_step"], self.controls["root_tolerance"]
        if not self.adaptive:
            return largest, [], []
        found = pace(at, self.system, y, root)
        own, total = (ops.larger(rate, root / largest) for rate in (found.own, found.total))
        forced_out = []
        for watch in self.system.watches:
            push = pressure(at, watch)
            total = ops.larger(push, total)
            forced_out.append((at.rate(watch.slack) <= THINNEST_SLACK) & (push > own * _FORCED_OUT))
        return root / total, [found.escape > STALLED], forced_out

    def _moved(self, old: Variables, at: Evaluator, h: Vector, noise: list[Vector | None]) -> Variables:
        """The coordinates and the time integrals after the step."""
        system, layout = self.system, self.layout
        scheme = scheme_for(system, self.adaptive)
        shaken = [
            old[name] if dw is None else old[name] + dw for name, dw in zip(layout.y, noise, strict=True)
        ]

        def rates(point: Evaluator) -> list[Vector]:
            return [*map(point.rate, system.drift), *map(point.value, system.integrands)]

        stages = [rates(at)]
        for share in scheme.stages:
            part = h if share == 1 else h * share
            y = [start + rate * part for start, rate in zip(shaken, stages[-1], strict=False)]
            stages.append(rates(self._at(y, old["t"] + part)))
        totals = [*shaken, *(old[name] for name in layout.integrals)]
        for weight, stage in zip(scheme.weights, stages, strict=True):
            part = h if weight == 1 else h * weight
            totals = [total + rate * part for total, rate in zip(totals, stage, strict=True)]
        return dict(zip((*layout.y, *layout.integrals), totals, strict=True))

    def _fastest(self, at: Evaluator, known: Vector) -> Vector:
        for coordinate, rate in zip(self.system.coordinates, self.system.drift, strict=True):
            if not coordinate.plain:
                known = self.ops.larger(abs(at.rate(rate)), known)
        return known

    def _accepted(
        self, old: Variables, new: Variables, live: Vector, failures: dict[Phase, list[Vector]]
    ) -> Variables:
        """The new variables in the live lanes that pass every check. The others stop, or stay as they are."""
        ops, there, phase, good = self.ops, self._at_state(old | new), old["phase"], live
        if self.reach:
            phase = ops.select(live & (self._size(new) > self.reach), float(Phase.RUNNING), phase)
        for reason, masks in failures.items():
            for failed in masks:
                phase, good = ops.select(good & failed, float(reason), phase), good & ~failed
        for name, formula in zip(self.layout.maxima, self.system.maxima, strict=True):
            value = there.value(formula)
            new[name] = ops.select(ops.equal(value, value), ops.larger(value, old[name]), math.nan)
        # The generator does not wait for the checks, so the next step's draws can begin early.
        kept = {name: ops.select(live if name in GENERATOR else good, new[name], old[name]) for name in new}
        return old | kept | {"phase": phase}

    def _jumped(self, old: Variables, due: Vector) -> Variables:
        """One clock serves all measures: a draw picks the measure, and its one mark moves every state."""
        ops, y = self.ops, [old[name] for name in self.layout.y]
        draws = Draws([old[name] for name in GENERATOR])
        rates = [self.constants[law_symbols(jump.measure)[0]] for jump in self.system.jumps]
        total = sum(rates[1:], rates[0])
        pick, passed, after = draws.uniform() * total, ops.constant(0.0), y
        for jump, rate in zip(self.system.jumps, rates, strict=True):
            at = self.system.at(ops, {**self.constants, TIME: old["t"], MARK: self._mark(jump, draws)}, y)
            moved = [start + at.value(move) for start, move in zip(y, jump.moves, strict=True)]
            after = [ops.select(pick >= passed, *pair) for pair in zip(moved, after, strict=True)]
            passed = passed + rate
        new = dict(zip(self.layout.y, after, strict=True))
        new["next_jump"] = old["t"] + draws.exponential() / total
        new |= dict(zip(GENERATOR, draws.words, strict=True))
        before, there = self._at_state(old), self._at_state(old | new)
        left = [~(self._size(new) < LARGEST_COORDINATE)]
        for slack in (watch.slack for watch in self.system.watches):
            was_inside = before.rate(slack) > THINNEST_SLACK
            left.append(there.rate(slack) < ops.select(was_inside, 0.0, -self._margin()))
        return self._accepted(old, new, due, {Phase.LEFT: left})

    def _mark(self, jump: Jump, draws: Draws) -> Vector:
        _, shift, scale = (self.constants[name] for name in law_symbols(jump.measure))
        if jump.mark == "constant":
            return shift
        laws = {"uniform": draws.uniform, "normal": draws.normal, "exponential": draws.exponential}
        return shift + scale * laws[jump.mark]()
