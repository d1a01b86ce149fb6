"""Whether a claim's hypotheses hold at given values. True and False are exact; None is undecided."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from symbolic.conditions import AllOf, Condition, conjuncts, mapped, substituted, symbols_in
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.generator import apply_operators
from symbolic.model import Example, JumpLaw, Model
from symbolic.prover.explicit import prove
from symbolic.prover.witness import admissible, find_counterexample, holds_at, prove_contradictory
from symbolic.symbols import start_of
from theorems.paper import Case
from theorems.setting import picks_times


def hypotheses_hold(case: Case, example: Example) -> bool | None:
    """With `for_all` symbols, such as an exponent, it is enough that some of their values are allowed."""
    known = {**example.values, **{start_of(x): value for x, value in example.start.items()}}
    laws = tuple(example.laws.items())
    return _all(
        _holds(
            case.model, condition, case.for_all, tuple((n, v) for n, v in known.items() if n in names), laws
        )
        for condition, names in _questions(case)
    )


@lru_cache(maxsize=256)
def _questions(case: Case) -> list[tuple[Condition, set[sp.Symbol]]]:
    """Each condition with the symbols that it depends on. Those on `for_all` symbols are taken together."""
    model = case.model
    written = [need.condition for need in case.given_requirements] + [h.condition for h in case.given]
    worked = [mapped(c, lambda side: apply_operators(model, side)) for c in written if not picks_times(c)]
    joint = [condition for condition in worked if symbols_in(condition) & set(case.for_all)]
    conditions = [c for c in worked if c not in joint] + ([AllOf(tuple(joint))] if joint else [])
    return [(c, symbols_in(AllOf((c, *model.domain)))) for c in conditions]


@lru_cache(maxsize=8192)
def _holds(
    model: Model,
    condition: Condition,
    for_all: tuple[sp.Symbol, ...],
    values: tuple[tuple[sp.Symbol, sp.Expr], ...],
    laws: tuple[tuple[str, JumpLaw], ...],
) -> bool | None:
    """It is given only the values that matter, so most conditions are decided once for the whole grid."""
    example = Example("cell", dict(values), laws=dict(laws))

    def readings(conditions: Iterable[Condition]) -> Iterator[Condition]:
        return (part for c in conditions for found in example.readings(c, model) for part in conjuncts(found))

    context = Context(states=model.states, domain=tuple(readings(model.domain)), laws=laws)
    if symbols_in(condition) & set(for_all):
        return _sometimes(context.assuming(*readings([condition])), for_all)
    return _all(_always(context, reading) for reading in readings([condition]))


def _always(context: Context, condition: Condition) -> bool | None:
    """For every time, mark and state."""
    if not symbols_in(condition):
        return holds_at(context, condition, Witness({}, dict(context.laws)))
    if prove(context, condition):
        return True
    return False if find_counterexample(context, condition) else None


def _sometimes(context: Context, for_all: tuple[sp.Symbol, ...]) -> bool | None:
    witness = next(iter(admissible(replace(context, narrowing=()), for_all)), None)
    if witness is None:
        return False if prove_contradictory(context) else None
    # A condition on the states must hold on the whole domain, which one admissible point does not show.
    values, whole = (
        {name: witness.values[name] for name in for_all},
        replace(context, hypotheses=(), narrowing=()),
    )
    return all(prove(whole, substituted(condition, values)) for condition in context.narrowing) or None


def _all(answers: Iterable[bool | None]) -> bool | None:
    decided = True
    for answer in answers:
        if answer is False:
            return False
        decided &= answer is True
    return decided or None
