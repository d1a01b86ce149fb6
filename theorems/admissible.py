"""Values that meet every condition of a claim: they show that it is not vacuous, and may refute it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import sympy as sp

from symbolic.conditions import Condition, substituted, symbols_in
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.model import Example
from symbolic.prover.explicit import prove
from symbolic.prover.values.floats import Mass
from symbolic.prover.witness import admissible, find_counterexample
from symbolic.symbols import TIME, start_of
from theorems.paper import Case, Paper
from theorems.setting import Setting, setting_of

_REFINEMENTS = 12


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


def _unconditional(context: Context) -> Context:
    return replace(context, narrowing=(), hypotheses=(), lemmas=())


def _meeting(case: Case, base: Example | None, extra: tuple[Condition, ...]) -> Iterator[Example]:
    """A condition on the states must hold everywhere: each point where it fails constrains the next try."""
    context = setting_of(case, base).context
    everywhere, unknowns = context.narrowing, _unknowns(case, base)
    context = replace(context, narrowing=(), hypotheses=context.hypotheses + extra)
    if not everywhere:
        yield from (_completed(case, base, witness) for witness in admissible(context, unknowns))
        return
    for _ in range(_REFINEMENTS):
        witness = next(iter(admissible(context, unknowns)), None)
        if witness is None:
            return
        example = _completed(case, base, witness)
        concrete = setting_of(case, example).context
        failures = (find_counterexample(_unconditional(concrete), c) for c in concrete.narrowing)
        points = [failure.values for failure in failures if failure is not None]
        if not points:
            if all(prove(_unconditional(concrete), condition) for condition in concrete.narrowing):
                yield example
            return
        places = [{x: point[x] for x in (*context.states, TIME) if x in point} for point in points]
        instances = [substituted(condition, place) for place in places for condition in everywhere]
        if any(symbols_in(instance) & set(context.states) for instance in instances):
            return
        context = context.assuming(*instances)


def admissible_examples(
    paper: Paper, case: Case, each: int = 1, extra: Iterable[Condition] = ()
) -> Iterator[Example]:
    """Values for a theorem: the file's examples first, then `each` more that also meet the extra conditions."""
    extra = tuple(extra)
    if case.example is not None:
        yield from islice(_meeting(case, case.example, extra), each if case.for_all else 1)
        return
    for example in paper.examples.values() if not extra else ():
        if example.sizes == case.model.sizes:
            yield from islice(_meeting(case, example, ()), 1)
    yield from islice(_meeting(case, None, extra), each)


def can_hold(paper: Paper, setting: Setting, everywhere: bool) -> bool:
    """Whether values were found that meet the conditions, on the whole domain if `everywhere`."""
    case, context = setting.case, setting.context
    if not (everywhere and context.narrowing):
        if next(iter(admissible(context, (*_unknowns(case, case.example), *context.states))), None):
            return True
        if everywhere or not context.narrowing:
            return next(admissible_examples(paper, case), None) is not None
    if everywhere:
        return next(admissible_examples(paper, case), None) is not None
    matching = (example for example in paper.examples.values() if example.sizes == case.model.sizes)
    contexts = ((setting_of(case, example).context, example) for example in matching if case.example is None)
    return any(next(iter(admissible(c, (*_unknowns(case, e), *c.states))), None) for c, e in contexts)
