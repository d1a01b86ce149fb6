"""Warnings: what is legal, and probably not meant."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from symbolic.absent import Absence
from symbolic.conditions import Compare, conjuncts, mapped, symbols_in
from symbolic.context import Context, Effort
from symbolic.generator import NotDifferentiable, after_jump, noise_coefficients
from symbolic.model import Example, Model
from symbolic.parser.names import Kind
from symbolic.parser.scope import Scope
from symbolic.printing.text import plain
from symbolic.prover.explicit import prove
from symbolic.prover.finiteness import is_bounded
from symbolic.symbols import MARK, TIME
from theorems.reading.declarations import entries, names_in
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import ModelTable


def warn_about_edges(model: Model, places: Mapping[str, Key], problems: Problems) -> None:
    for edge in (part for condition in model.domain for part in conjuncts(condition)):
        if not isinstance(edge, Compare) or edge.relation in ("=", "!=") or edge.slack.is_infinite:
            continue
        key = places[next(x.name for x in model.states if x in symbols_in(edge))]
        for noise in _noises_at(model, edge):
            message = (
                f"the noise {noise} does not vanish at the edge of `{plain(edge)}`, so paths may reach it"
            )
            problems.warn(
                key, message, "Check the term, or widen `domain`; `domain = []` allows all real values."
            )
        for measure in _jumps_across(model, edge):
            remedy = "Bound the jump in `assume`, as in `inf[gamma] > -1` for the term `gamma*x dN`."
            problems.warn(key, f"a jump of {measure} may leave the domain `{plain(edge)}`", remedy)


def _noises_at(model: Model, edge: Compare) -> Iterator[str]:
    """The noises that still move the slack of a flat edge as it falls to 0."""
    gap = sp.Dummy("gap", real=True)
    try:
        coefficients = noise_coefficients(model, edge.slack)
    except NotDifferentiable:
        return
    slopes = ((x, edge.slack.diff(x)) for x in model.states if edge.slack.has(x))
    state, slope = next(((x, s) for x, s in slopes if s != 0 and not s.has(*model.states)), (None, None))
    if state is None:
        return
    near_edge = {state: (gap - edge.slack.xreplace({state: sp.S.Zero})) / slope}
    absence = Absence([gap], [*model.domain, *(hypothesis.condition for hypothesis in model.assume)])
    for noise, coefficient in zip(model.noises, coefficients, strict=True):
        if absence.stays_away_from_zero(coefficient.xreplace(near_edge)):
            yield noise


def _jumps_across(model: Model, edge: Compare) -> Iterator[str]:
    context = Context(model.states, model.domain).assuming(*(h.condition for h in model.assume))
    for jump in model.jumps:
        landing = mapped(edge, partial(after_jump, model, jump=jump))
        if landing != edge and prove(context, landing, Effort.QUICK) is None:
            yield jump.name


def warn_about_growth(example: Example, places: Mapping[str, Key], problems: Problems) -> None:
    """Coefficient functions are bounded in t."""
    for function, value in example.values.items():
        at_one_mark = value.xreplace({MARK: sp.Dummy(real=True)})
        if value.has(TIME) and not is_bounded(Context(), at_one_mark):
            remedy = "General claims speak of bounded coefficients only. Put growth in t into the equation."
            problems.warn(places[function.name], f"`{function}` may be unbounded as t grows", remedy)


def warn_about_unused(table: ModelTable, scopes: Sequence[Scope], problems: Problems) -> None:
    """A name counts as used when an equation, the domain, a correlation, a definition or a claim reads it."""
    for field in ("parameters", "functions"):
        for key, text in entries(("model", field), getattr(table, field)):
            for declaration in (name.partition("(")[0].strip() for name in names_in(text)):
                if not any(name in scope.used for scope in scopes for name, _ in scope.members(declaration)):
                    problems.warn(key, f"`{declaration}` is never used", "Use it, or remove it.")
    for field, kind in (("noises", Kind.NOISE), ("jumps", Kind.MEASURE)):
        for name in scopes[-1].named(kind):
            if not any(name in scope.used for scope in scopes):
                problems.warn(("model", field), f"`d{name}` is in no equation", "Use it, or remove it.")
