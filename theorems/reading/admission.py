"""Whether an example is a member of its model: `assume`, the domain and the correlation matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Literal

import sympy as sp

from symbolic.conditions import Compare, Condition, sides, substituted, symbols_in
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.model import Example, Matrix, Model
from symbolic.operators import Inf, Operator, Sup, outside
from symbolic.parser.arithmetic import is_real_formula, plain_truth
from symbolic.printing.text import plain
from symbolic.prover.explicit import prove
from symbolic.prover.witness import find_counterexample
from symbolic.symbols import TIME, start_of

_TIMES = [sp.Rational(k, 4) for k in range(29)]  # a period of sin(t), for a correlation that varies


@dataclass(frozen=True)
class Fault:
    message: str
    part: Literal["values", "start"]
    names: tuple[str, ...]  # whose values are involved
    certain: bool = True  # false: the condition could be neither shown nor refuted


def example_faults(model: Model, example: Example) -> list[Fault]:
    """What is wrong with the example. Its functions must meet a condition at every time and mark."""
    starts = {start_of(x): value for x, value in example.start.items()}
    faults: list[Fault] = []

    def check(condition: Condition, part: Literal["values", "start"], broken: str) -> None:
        names = tuple(sorted(name.name for name in symbols_in(condition)))
        for reading in example.readings(condition, model):
            values = {**starts, **(example.start if part == "start" else {})}
            truth, where = decide(substituted(reading, values), example)
            if not truth:
                verb = "breaks" if truth is False else "could not be shown to meet"
                subject = "the start of " * (part == "start") + f"the example `{example.name}`"
                faults.append(Fault(f"{subject} {verb} {broken}{where}", part, names, truth is False))
                return

    for hypothesis in model.assume:
        check(hypothesis.condition, "values", f"the assumption `{hypothesis.text}`")
    for need in model.requirements if not faults else ():
        if not symbols_in(need.condition).intersection(model.states):
            check(need.condition, "values", f"`{plain(need.condition)}`, which `{need.source}` needs")
    for condition in model.domain:
        check(condition, "start", f"the domain's condition `{plain(condition)}`")
    matrix = tuple(tuple(example.apply(entry, model) for entry in row) for row in model.correlation)
    if noises := impossible_correlation(matrix, model.noises):
        used = {name.name for row in model.correlation for entry in row for name in entry.free_symbols}
        message = f"in the example `{example.name}`, no noises can have the correlations of {noises}"
        faults.append(Fault(message, "values", tuple(sorted(used))))
    return faults


def decide(condition: Condition, example: Example) -> tuple[bool | None, str]:
    """The truth of a condition in t and the marks, and words that say where it fails."""
    if not all(side in (sp.oo, -sp.oo) or is_real_formula(side) for side in sides(condition)):
        return False, ": it is undefined there"
    if (truth := plain_truth(condition)) is not None:
        return truth, "" if truth else f": {plain(condition)} is false"
    context = Context(laws=tuple(example.laws.items()))
    if prove(context, condition, Effort.QUICK):
        return True, ""
    for consequence in dict.fromkeys([condition, _pointwise(condition)]):
        if witness := find_counterexample(context, consequence):
            return False, _place(witness, consequence)
    return (True if prove(context, condition, Effort.FULL) else None), ""


def _pointwise(condition: Condition) -> Condition:
    """inf[f] > c implies f > c everywhere. That can be refuted even where the infimum is infinite."""
    if not isinstance(condition, Compare) or condition.relation in ("=", "!="):
        return condition
    rising = condition if condition.relation in ("<", "<=") else condition.mirrored()
    low = rising.left.operand if isinstance(rising.left, Sup) else rising.left
    high = rising.right.operand if isinstance(rising.right, Inf) else rising.right
    return condition if (low, high) == (rising.left, rising.right) else Compare(low, rising.relation, high)


def _place(witness: Witness, condition: Condition) -> str:
    free = {node for side in sides(condition) for node in outside(side, (Operator,))}
    point = sorted(
        f"{plain(name)} = {plain(value)}" for name, value in witness.values.items() if name in free
    )
    return f" at {', '.join(point)}" if point else f": {plain(condition)} is false"


def impossible_correlation(matrix: Matrix, noises: tuple[str, ...]) -> str:
    """Names some noises whose numerical correlations are not positive semi-definite, if there are any."""
    coupled = [k for k, row in enumerate(matrix) if sum(entry != 0 for entry in row) > 1]
    varies = any(entry.has(TIME) for row in matrix for entry in row)
    for time in _TIMES if varies else _TIMES[:1]:
        numbers = {(i, j): _fraction(matrix[i][j].xreplace({TIME: time})) for i in coupled for j in coupled}
        for group in _numerical_groups(coupled, numbers):
            block = [[numbers[i, j] or Fraction(0) for j in group] for i in group]
            if not _is_semidefinite(block, exact=all(matrix[i][j].is_Rational for i in group for j in group)):
                return ", ".join(noises[k] for k in group) + (f" at t = {time}" if varies else "")
    return ""


def _numerical_groups(
    coupled: list[int], numbers: dict[tuple[int, int], Fraction | None]
) -> Iterator[list[int]]:
    """Each pair with a known correlation, then a largest set of known ones around each noise."""
    yield from ([i, j] for i, j in combinations(coupled, 2) if numbers[i, j] is not None)
    groups = set()
    for first in coupled:
        group = [first]
        for k in coupled:
            if k != first and all(numbers[k, j] is not None for j in group):
                group.append(k)
        groups.add(tuple(sorted(group)))
    yield from map(list, sorted(groups))


def _fraction(entry: sp.Expr) -> Fraction | None:
    if entry.is_Rational:
        return Fraction(entry.p, entry.q)
    value = entry.evalf(60) if entry.is_number else entry
    return Fraction(int(value * 10**50), 10**50) if value.is_Float else None


def _is_semidefinite(block: list[list[Fraction]], exact: bool) -> bool:
    """Symmetric elimination. Rounded entries get a margin, so that only a true fault is reported."""
    for k, row in enumerate(block):
        row[k] += 0 if exact else Fraction(1, 10**40)
    while block:
        (pivot, *head), *rows = block
        if pivot < 0 or (pivot == 0 and any(head)):
            return False
        block = [
            [v - (row[0] * h / pivot if pivot else 0) for v, h in zip(row[1:], head, strict=True)]
            for row in rows
        ]
    return True
