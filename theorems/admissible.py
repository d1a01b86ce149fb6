"""Values that meet every condition of a claim: they show that it is not vacuous, and may refute it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import sympy as sp

from symbolic.conditions import AllOf, Condition, sides, substituted
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.model import Example
from symbolic.prover.explicit import prove
from symbolic.prover.sampling import plausible
from symbolic.prover.values.floats import Mass
from symbolic.prover.witness import admissible, holds_at, prove_contradictory
from symbolic.symbols import start_of
from theorems.paper import Case, Paper
from theorems.setting import Setting, setting_of

_CANDIDATES = 24


def _unknowns(case: Case, base: Example | None) -> tuple[sp.Symbol, ...]:
    model = case.model
    names = (*model.parameters, *model.functions, *case.for_all)
    starts = tuple(start_of(x) for x in model.states if base is None or x not in base.start)
    measures = tuple(Mass(jump.name) for jump in model.jumps if base is None or jump.name not in base.laws)
    return tuple(name for name in names if base is None or name not in base.values) + starts + measures


def _completed(case: Case, base: Example | None, witness: Witness) -> Example:
    model, base = case.model, base or Example("found", {}, sizes=case.model.sizes)
    names = (*model.parameters, *model.functions, *case.for_all)
    values = {name: witness.values[name] for name in names if name in witness.values}
    start = {x: witness.values[start_of(x)] for x in model.states if start_of(x) in witness.values}
    return replace(
        base,
        values={**values, **base.values},
        start={**start, **base.start},
        laws={**witness.laws, **base.laws},
    )


def _values(context: Context, unknowns: tuple[sp.Symbol, ...]) -> Iterator[Witness]:
    """A search for values takes longest where there are none, so that is ruled out first."""
    return iter(()) if prove_contradictory(context) else admissible(context, unknowns)


def _corners(context: Context) -> list[dict[sp.Symbol, sp.Expr]]:
    """Points of the domain on its diagonal and near its axes, where conditions tend to be tightest."""
    states, near = context.states, sp.Rational(1, 100)
    points = [{x: sp.S.One if x in large else near for x in states} for large in (states, *zip(states))]
    domain = AllOf(context.domain)
    return [point for point in points if holds_at(context, domain, Witness(point))]


def _meeting(case: Case, base: Example | None, extra: tuple[Condition, ...]) -> Iterator[Example]:
    """A condition on the states must hold everywhere. Its instances at a few points narrow the search."""
    context = setting_of(case, base).context
    everywhere, unknowns = context.narrowing, _unknowns(case, base)
    instances = [substituted(condition, point) for condition in everywhere for point in _corners(context)]
    easy = [c for c in instances if all(side.is_rational_function(*unknowns) for side in sides(c))]
    context = replace(context, narrowing=()).assuming(*extra, *easy)
    examples = (
        _completed(case, base, witness) for witness in _values(replace(context, narrowing=()), unknowns)
    )
    if not everywhere:
        yield from examples
        return
    for example in islice(examples, _CANDIDATES):
        concrete = setting_of(case, example).context
        free = replace(concrete, narrowing=(), hypotheses=())
        if plausible(free, AllOf(concrete.narrowing)) and prove(free, AllOf(concrete.narrowing)):
            yield example


def admissible_examples(
    paper: Paper, case: Case, each: int = 1, extra: Iterable[Condition] = ()
) -> Iterator[Example]:
    """Values for a theorem: the file's examples first, then `each` more, which meet the extra conditions."""
    extra = tuple(extra)
    if case.example is not None:
        yield from islice(_meeting(case, case.example, extra), each if case.for_all else 1)
        return
    own = [example for example in paper.examples.values() if example.sizes == case.model.sizes and not extra]
    for example in sorted(own, key=lambda example: sum(value != 0 for value in example.values.values())):
        yield from islice(_meeting(case, example, ()), 1)
    yield from islice(_meeting(case, None, extra), each)


def can_hold(paper: Paper, setting: Setting, everywhere: bool) -> bool:
    """Whether values were found that meet the conditions: at some point, or on the whole domain."""
    case = setting.case

    def at_some_point(example: Example | None) -> bool:
        context = setting_of(case, example).context
        return next(admissible(context, (*_unknowns(case, example), *context.states)), None) is not None

    if everywhere and setting.context.narrowing:
        return next(admissible_examples(paper, case), None) is not None
    examples = (e for e in paper.examples.values() if e.sizes == case.model.sizes and case.example is None)
    return at_some_point(case.example) or any(map(at_some_point, examples))
