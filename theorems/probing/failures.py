"""Looking for a failure of a conclusion among given parameter sets: exactly if it is pointwise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from random import Random

from symbolic.conditions import AllOf, AnyOf, Compare, Hypothesis, conjuncts
from symbolic.context import Effort
from symbolic.evidence import Witness
from symbolic.printing.text import plain
from symbolic.proof import Proof
from symbolic.prover.definedness import prove_defined
from symbolic.prover.dominance.instances import Question
from symbolic.prover.dominance.refutation import refute_instance
from symbolic.statements import Property
from theorems.kinds import Kind, kind_of
from theorems.paper import Case, Paper
from theorems.probe_results import Values
from theorems.probing.screening import looks_true
from theorems.setting import Setting, setting_of
from theorems.strategies.demands import INSTANT
from theorems.strategies.describing import described
from theorems.strategies.hypotheses import speaks_of_paths
from theorems.strategies.implication import without
from theorems.strategies.knobs import Variation
from theorems.strategies.search import Point, size, walk
from theorems.strategies.sets import ParameterSets, is_member, knob_values, parameter_sets

_EFFORT = 0.125  # of the steps that `check` spends on a parameter set
_DRAWN = 2  # sets tried beside the simplest


@dataclass(frozen=True)
class Attempt:
    reason: str  # a clause
    failing: Values | None = None
    exact: bool = False
    tried: int = 0


def seek_failure(
    paper: Paper, case: Case, broken: Hypothesis | None, sets: ParameterSets, seed: int
) -> Attempt:
    """`sets` meet every condition of the case but `broken`."""
    if speaks_of_paths(case):
        return _by_simulation(case, sets, seed)
    if all(kind_of(statement, case) is Kind.EXPLICIT for statement in case.statements):
        return _at_a_point(paper, case, broken)
    return _towards_the_edge(without(case, broken) if broken else case, sets, seed)


def _at_a_point(paper: Paper, case: Case, broken: Hypothesis | None) -> Attempt:
    """The point joins the parameters in one search, whose result is checked exactly."""
    statements = tuple(s for s in case.statements if isinstance(s, Compare | AllOf | AnyOf))
    sets = parameter_sets(paper, case, broken, failing=AllOf(statements))
    if sets is None:
        return Attempt("a search over the parameters and the states found no counterexample")
    point = sets.anchors[0]
    values = described(sets.example(point), case.model, at_point=True)
    if INSTANT in sets.region.knobs:
        values["t"] = plain(knob_values(sets.region, point)[INSTANT])
    return Attempt("the statement is false at this point, in exact arithmetic", values, exact=True, tried=1)


def _towards_the_edge(case: Case, sets: ParameterSets, seed: int) -> Attempt:
    points = _candidates(sets, seed)
    for tried, point in enumerate(points, start=1):
        example = sets.example(point)
        setting = setting_of(case, example)
        if not looks_true(setting) and (place := _refuted_at(setting)):
            values = described(example, replace(case.model, states=()))
            return Attempt(f"the statement is refuted {place}", values, exact=True, tried=tried)
    return Attempt(f"the statement was not refuted at {_sets(len(points))}", tried=len(points))


def _refuted_at(setting: Setting) -> str:
    """Where the claim, whose parameters are all fixed, is false for every choice of its constants."""
    stated = (s for s in setting.statements if not isinstance(s, Property))
    statements = tuple(part for s in stated for part in (conjuncts(s) if isinstance(s, AllOf) else [s]))
    question = Question(setting.context, statements, setting.case.exists, setting.exists_conditions)
    found = refute_instance(Witness({}, dict(setting.context.laws)), question, Effort.QUICK)
    allowed = setting.context.assuming(*setting.exists_conditions)
    if found is None or not isinstance(prove_defined(allowed, setting.requirements), Proof):
        return ""
    place = ", ".join(f"{name} = {plain(value)}" for name, value in found.witness.values.items())
    if found.witness.curve:
        return f"along {place} as {plain(found.witness.curve)} grows"
    return f"at {place}" if place else "by exact reasoning"


def _by_simulation(case: Case, sets: ParameterSets, seed: int) -> Attempt:
    from theorems.trials.experiment import Budget, experiment  # loads the compiler
    from theorems.trials.readings import Reading, Stand, worst

    def reading_at(point: Point) -> Reading:
        return worst(experiment(case, sets.example(point), seed, Budget(_EFFORT, second_runs=1)))

    points, readings = _candidates(sets, seed), []
    for point in points:
        readings.append(reading := reading_at(point))
        if reading.stand is Stand.FAILS and sets.is_certain(point):
            for half in (0, 1):
                smaller = _half_simplified(sets, point, half)
                if smaller not in points and size(smaller) < size(point):
                    readings.append(reading_at(smaller))
                    if readings[-1].stand is Stand.FAILS and sets.is_certain(smaller):
                        point, reading = smaller, readings[-1]
            return Attempt(reading.reason, described(sets.example(point), case.model), tried=len(readings))
    held = sum(reading.stand is Stand.HOLDS for reading in readings)
    reason = f"simulation agrees at {held} of {_sets(len(points))}"
    if held < len(readings):
        reason += f"; at one that is undecided, {worst(readings).reason}"
    return Attempt(reason, tried=len(points))


def _candidates(sets: ParameterSets, seed: int) -> list[Point]:
    random = Random(seed)
    drawn = [sets.moderate(random) for _ in range(_DRAWN)]
    distinct = dict.fromkeys([sets.anchors[0], _with_every_term(sets), *drawn])
    return sorted(list(distinct)[: 1 + _DRAWN], key=size)


def _with_every_term(sets: ParameterSets) -> Point:
    """The simplest set has most coefficients at 0, where little can go wrong. This one has them at 1."""
    positions, anchor = count(), sets.anchors[0]
    region = sets.region
    kept = {k for d, knobs in zip(region.demands, region.bearing, strict=False) if not d.holds for k in knobs}

    def choose(options: Sequence[Fraction]) -> Fraction:
        position = next(positions)
        free = position not in kept | region.bearing[-1] and not isinstance(region.knobs[position], Variation)
        return Fraction(1) if free and 1 in options else anchor[position]

    return sets.draw(anchor, choose)


def _half_simplified(sets: ParameterSets, point: Point, half: int) -> Point:
    """Every other knob at its simplest value."""
    positions = count()

    def choose(options: Sequence[Fraction]) -> Fraction:
        position = next(positions)
        return options[0] if position % 2 == half else point[position]

    smaller = walk(sets.region, point, choose)
    return smaller if is_member(sets.region, smaller) else point


def _sets(number: int) -> str:
    return f"{number} parameter set{'s' * (number != 1)}"
