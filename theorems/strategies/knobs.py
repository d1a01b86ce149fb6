"""A family of examples, described by finitely many real numbers: its knobs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from symbolic.model import Example, JumpLaw
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime
from theorems.paper import Case


class Knob(sp.Symbol):  # type: ignore[misc]
    """A number that the search may choose."""


class Variation(Knob):
    """An amplitude in t, a slope in z or the width of a mark's law. At 0 nothing varies."""


@dataclass(frozen=True, eq=False)
class Family:
    template: Example  # its values, start and laws are formulas in the knobs
    positive: tuple[sp.Expr, ...] = ()  # jump rates
    nonnegative: tuple[sp.Expr, ...] = ()  # half-widths of marks

    def substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Family":
        template = replace(
            self.template,
            values={name: value.xreplace(values) for name, value in self.template.values.items()},
            start={name: value.xreplace(values) for name, value in self.template.start.items()},
            laws={name: _law_at(law, values) for name, law in self.template.laws.items()},
        )
        return Family(
            template,
            tuple(rate.xreplace(values) for rate in self.positive),
            tuple(width.xreplace(values) for width in self.nonnegative),
        )

    @property
    def knobs(self) -> tuple[sp.Symbol, ...]:
        laws = [entry for law in self.template.laws.values() for entry in (law.rate, *law.arguments)]
        formulas = [*self.template.values.values(), *laws, *self.template.start.values()]
        return tuple(dict.fromkeys(knob for f in formulas for knob in sorted(f.atoms(Knob), key=str)))


@lru_cache(maxsize=64)
def family_of(case: Case, fixed: Example | None = None, steady: bool = False) -> Family:
    """Knobs for all that `fixed` leaves open: f(t, z) = base + amplitude*sin(t) + slope*z, uniform marks.

    A steady family has constant coefficients and constant marks.
    """
    model = case.model
    known = fixed or Example("generated", {}, sizes=model.sizes)

    def variation(name: str) -> sp.Expr:
        return sp.S.Zero if steady else Variation(name, real=True)

    values = dict(known.values)
    for name in (*model.parameters, *model.functions, *case.for_all):
        if name not in values:
            values[name] = Knob(name.name, real=True)
            if isinstance(name, FunctionOfTime):
                values[name] += variation(f"{name} amplitude") * sp.sin(TIME)
            if isinstance(name, FunctionOfMark):
                values[name] += variation(f"{name} slope") * MARK

    laws, rates, widths = dict(known.laws), [], []
    for jump in model.jumps:
        if jump.name not in laws:
            rate, centre = Knob(f"{jump.name} rate", real=True), Knob(f"{jump.name} centre", real=True)
            width = variation(f"{jump.name} width")
            laws[jump.name] = _law_at(JumpLaw(rate, "uniform", (centre - width, centre + width)), {})
            rates.append(rate)
            widths.append(width)

    start = {x: known.start.get(x, Knob(f"{x}(0)", real=True)) for x in model.states}
    return Family(replace(known, values=values, start=start, laws=laws), tuple(rates), tuple(widths))


def _law_at(law: JumpLaw, values: Mapping[sp.Symbol, sp.Expr]) -> JumpLaw:
    rate, *arguments = (sp.S.Zero + entry.xreplace(values) for entry in (law.rate, *law.arguments))
    if law.mark == "uniform" and arguments[0] == arguments[1]:
        return JumpLaw(rate, "constant", (arguments[0],))
    return JumpLaw(rate, law.mark, tuple(arguments))
