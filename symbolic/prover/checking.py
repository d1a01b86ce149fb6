"""The trusted check of a witness: conditions as they were typed, in exact or ball arithmetic."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import sympy as sp
from flint import arb

from symbolic.conditions import AllOf, Compare, Condition, Requirement, compare, mapped, negated, sides
from symbolic.context import Context, Effort
from symbolic.evidence import Witness
from symbolic.operators import Extremum, Inf, JumpIntegral, Limit, Operator, outside, varies_with_mark
from symbolic.prover.algebra.ring import NotReal
from symbolic.prover.algebra.scope import (
    assumptions,
    at_all_times,
    condition_varies,
    names_in,
    per_context,
    rebound,
    symbols_of,
)
from symbolic.prover.balls import Laws, decide_numbers, substitute, value_at
from symbolic.prover.explicit import prove
from symbolic.prover.regularity import LATE, binds
from symbolic.symbols import MARK, TIME, FunctionOfTime, Mark, mark_of, start_of

MOMENTS = tuple(map(sp.Rational, ("0", "1", "11/7", "22/7", "33/7", "1/4", "10", "1000")))


def laws_of(context: Context, witness: Witness) -> Laws:
    return tuple(sorted({**dict(context.laws), **witness.laws}.items()))


def at(formula: sp.Expr, witness: Witness) -> sp.Expr:
    """The formula at the witness. Its int[] are against the witness's laws."""
    return substitute(formula, witness.values)


def timeless(witness: Witness, time: bool = True, marks: bool = True) -> Witness:
    """The witness without its present time and marks, or without one of the two."""

    def goes(name: sp.Symbol) -> bool:
        return time if name == TIME else marks and (name == MARK or isinstance(name, Mark))

    return replace(witness, values={n: v for n, v in witness.values.items() if not goes(n)})


def _confined(formula: sp.Expr, mark: sp.Symbol) -> sp.Expr:
    """Outside int[], the mark ranges over the support of a measure."""
    if isinstance(formula, JumpIntegral):
        inner = {node: _confined(node, mark) for node in formula.operand.atoms(Extremum)}
        return JumpIntegral(formula.operand.xreplace(inner), formula.args[1])
    if formula == MARK or not formula.has(MARK):
        return mark if formula == MARK else formula
    return formula.func(*(_confined(part, mark) for part in formula.args))


def confirms(context: Context, condition: Condition, witness: Witness) -> bool:
    """Whether the condition is shown to hold. Where balls cannot part two sides, no strict order holds."""
    if isinstance(condition, Compare) and (condition.strict or condition.relation == "!="):
        values = [value_at(side, witness.values, laws_of(context, witness)) for side in sides(condition)]
        gap = arb(values[0] - values[1])
        if gap.is_finite() and gap.contains(0) and not any(side.has(Operator) for side in sides(condition)):
            return decide_numbers(condition, witness.values, laws_of(context, witness)) is True
    return holds_at(context, condition, witness) is True


def holds_at(context: Context, condition: Condition, witness: Witness) -> bool | None:
    """Whether the condition holds at the witness: for every t and mark, unless the witness fixes them.

    None if that could not be settled, or if the condition is undefined there.
    """
    laws = laws_of(context, witness)
    limits = [node for side in sides(condition) for node in side.atoms(Limit)]
    if any(symbols_of(node) & set(context.states) for node in limits):  # they speak of paths, not of a point
        return None
    names = {name for side in sides(condition) for name in symbols_of(side)}
    if not all(name in witness.values or name in (TIME, MARK) or isinstance(name, Mark) for name in names):
        return None
    loose_mark = any(MARK in symbols_of(witness.values.get(name, name)) for name in names)
    if not loose_mark and (found := _at_point(condition, witness, laws)) is not None:
        return found
    try:
        concrete = mapped(condition, lambda side: at(side, witness))
    except NotReal:
        return None
    supports = {(law.mark, law.arguments): measure for measure, law in laws}
    if not loose_mark or not supports:
        return _everywhere(concrete, laws)
    readings = dict.fromkeys(mapped(concrete, partial(_confined, mark=mark_of(m))) for m in supports.values())
    answers = {_everywhere(reading, laws) for reading in readings}
    return answers.pop() if len(answers) == 1 else None  # it is not known which measure a function goes with


def _at_point(condition: Condition, witness: Witness, laws: Laws) -> bool | None:
    if isinstance(condition, Compare):
        return decide_numbers(condition, witness.values, laws)
    answers = [_at_point(part, witness, laws) for part in condition.parts]
    decisive = not isinstance(condition, AllOf)
    return decisive if decisive in answers else None if None in answers else not decisive


def _marks(laws: Laws, names: set[sp.Symbol]) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    ranges = {}
    for mark in sorted((n for n in names if isinstance(n, Mark) and n.measure in dict(laws)), key=str):
        law = dict(laws)[mark.measure]
        far = {"exponential": (0, 1, 100), "normal": (0, 1, -1, 100, -100)}.get(law.mark, ())
        ranges[mark] = list(map(sp.Integer, far)) or [*law.arguments, sum(law.arguments) / len(law.arguments)]
    return (dict(zip(ranges, point, strict=True)) for point in product(*ranges.values()))


def _everywhere(condition: Condition, laws: Laws) -> bool | None:
    """For a condition in which only t and marks are left."""
    names = {name for side in sides(condition) for name in symbols_of(side)}
    moving = condition_varies(condition)
    for moment, marks in product(
        MOMENTS if moving and TIME in names else MOMENTS[:1], _marks(laws, names) if moving else [{}]
    ):
        point = Witness({TIME: moment, **marks} if moving else {})
        found = _at_point(condition, point, laws)
        if found is False or (found and not moving):
            return found
        if found is None and not all(_is_real(side, point, laws) for side in sides(condition)):
            return None
    context = Context(laws=laws)
    if prove(context, condition, Effort.QUICK):
        return True
    if not moving:
        return False if prove(context, negated(condition), Effort.QUICK) else None
    if isinstance(condition, Compare) and condition.relation not in ("=", "!="):
        lowest = compare(Inf(condition.slack), "<", 0)
        below = decide_numbers(lowest, {}, laws)
        return False if below else True if decide_numbers(replace(lowest, relation=">"), {}, laws) else None
    return None


def _is_real(formula: sp.Expr, point: Witness, laws: Laws) -> bool:
    value = value_at(formula, point.values, laws)
    return not hasattr(value, "is_finite") or bool(value.is_finite())


@per_context
def minors(context: Context) -> list[Compare]:
    """The correlation matrix is positive semi-definite if and only if no principal minor is negative."""
    matrix, indices = sp.Matrix(context.correlation), range(len(context.correlation))
    chosen = (list(rows) for size in indices for rows in combinations(indices, size + 1))
    return [compare(matrix.extract(rows, rows).det(method="laplace"), ">=", 0) for rows in chosen]


def is_correlation(context: Context, witness: Witness) -> bool:
    """Whether the correlation matrix is positive semi-definite at the witness, by exact elimination."""
    rows = [[at(entry, timeless(witness)) for entry in row] for row in context.correlation]
    if not all(entry.is_Rational for row in rows for entry in row):
        return all(holds_at(context, minor, timeless(witness)) for minor in minors(context))
    while rows:
        (pivot, *edge), *rest = rows
        if pivot < 0 or (pivot == 0 and any(edge)):
            return False
        rows = [
            [v - (row[0] * e / pivot if pivot else 0) for v, e in zip(row[1:], edge, strict=True)]
            for row in rest
        ]
    return True


def meets(context: Context, condition: Condition, witness: Witness) -> bool:
    """Whether one of the context's assumptions holds: a hypothesis does so for every t and mark."""
    always = condition in assumptions(at_all_times(context))
    return confirms(context, condition, timeless(witness) if always else witness)


def _in_range(context: Context, witness: Witness) -> bool:
    """Time is not negative, rates are positive, and each mark lies in its measure's support."""
    laws = dict(laws_of(context, witness))
    for name, value in witness.values.items():
        if isinstance(name, Mark):
            law = laws[name.measure]
            open_ended = {"normal": (value, value), "exponential": (0, value)}
            low, high = open_ended.get(law.mark, (law.arguments[0], law.arguments[-1]))
            if not low <= value <= high:
                return False
    rates = [law.rate for measure, law in laws.items() if measure not in dict(context.laws)]
    return bool(witness.values.get(TIME, 0) >= 0 and all(rate > 0 for rate in rates))


def is_witness(context: Context, wanted: Iterable[Condition], witness: Witness) -> bool:
    """Whether the context and the wanted conditions all hold. A start that nothing names needs no value."""
    unnamed = (
        set(map(start_of, context.states))
        - witness.values.keys()
        - names_in(AllOf(context.hypotheses + context.narrowing))
    )
    return (
        _in_range(context, witness)
        and all(confirms(context, condition, witness) for condition in wanted)
        and all(meets(context, c, witness) for c in assumptions(context) if unnamed.isdisjoint(names_in(c)))
        and is_correlation(context, witness)
    )


def holds_throughout(
    context: Context, goal: Condition, requirements: Iterable[Requirement], witness: Witness
) -> bool:
    """What a counterexample owes to the times and marks other than its own.

    An operand is defined wherever its operator ranges. A condition on a function or on the mark can be read
    as one for every t and z even if it names a state, so a refutation must survive that reading.
    """
    at_one_mark = any(map(varies_with_mark, sides(goal)))

    def holds(condition: Condition, all_times: bool = False, all_marks: bool = False) -> bool:
        nodes = {node for side in sides(condition) for node in outside(side, (Extremum, Limit))}
        all_times |= TIME not in nodes and any(isinstance(node, FunctionOfTime) for node in nodes)
        on_functions = any(witness.values.get(node, sp.S.Zero).has(MARK) for node in nodes if node != MARK)
        all_marks |= on_functions or not at_one_mark
        return confirms(context, condition, timeless(witness, all_times, all_marks))

    return all(holds(c) for c in context.narrowing if condition_varies(c)) and all(
        _holds_eventually(context, r.condition, witness) if r.eventually else holds(r.condition, *binds(r))
        for r in dict.fromkeys(requirements)
        if r.eventually or condition_varies(r.condition)
    )


def _holds_eventually(context: Context, condition: Condition, witness: Witness) -> bool:
    if names_in(condition) & set(context.states):  # it speaks of paths, not of a point
        return True
    witness = timeless(witness)

    def later(side: sp.Expr, start: int) -> sp.Expr:
        return rebound(at(side, witness), {TIME: TIME + start}, Extremum, Limit)

    try:
        return any(confirms(context, mapped(condition, partial(later, start=s)), witness) for s in LATE)
    except NotReal:
        return False
