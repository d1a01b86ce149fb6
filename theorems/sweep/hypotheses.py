"""Whether a claim's hypotheses hold at given values. True and False are exact; None is undecided."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from symbolic.conditions import Condition, substituted, symbols_in
from symbolic.context import Context
from symbolic.evidence import Witness
from symbolic.model import Example
from symbolic.prover.explicit import prove
from symbolic.prover.witness import admissible, find_counterexample, holds_at, prove_contradictory
from theorems.paper import Case
from theorems.setting import setting_of


def hypotheses_hold(case: Case, example: Example) -> bool | None:
    """With `for_all` symbols, such as an exponent, it is enough that some of their values are allowed."""
    bare = replace(
        case,
        model=replace(case.model, assume=(), requirements=()),
        statements=(),
        exists_conditions=(),
        hints=(),
        requirements=(),
    )
    setting = setting_of(bare, example)
    context = replace(setting.context, hypotheses=(), narrowing=())
    conditions = [requirement.condition for requirement in setting.requirements]
    conditions += setting.context.hypotheses + setting.context.narrowing
    return _all(_answers(context, conditions, case))


def _answers(context: Context, conditions: list[Condition], case: Case) -> Iterator[bool | None]:
    undetermined = [condition for condition in conditions if symbols_in(condition) & set(case.for_all)]
    yield from (_always(context, condition) for condition in conditions if condition not in undetermined)
    if undetermined:
        yield _sometimes(context.assuming(*undetermined), case)


def _always(context: Context, condition: Condition) -> bool | None:
    """For every time, mark and state."""
    if not symbols_in(condition):
        answer = holds_at(context, condition, Witness({}, dict(context.laws)))
        if answer is not None:
            return answer
    if prove(context, condition):
        return True
    return False if find_counterexample(context, condition) else None


def _sometimes(context: Context, case: Case) -> bool | None:
    # A condition on the states must hold on the whole domain, which one admissible point does not show.
    for witness in admissible(replace(context, narrowing=()), case.for_all):
        values = {name: witness.values[name] for name in case.for_all}
        whole = replace(context, hypotheses=(), narrowing=())
        return all(prove(whole, substituted(condition, values)) for condition in context.narrowing) or None
    return False if prove_contradictory(context) else None


def _all(answers: Iterable[bool | None]) -> bool | None:
    decided = True
    for answer in answers:
        if answer is False:
            return False
        decided &= answer is True
    return decided or None
