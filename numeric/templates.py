"""An example split into its form, which is compiled, and its numbers, which are data.

`1 + sin(t)/2` and `2 + cos(3*t)` have one form, so they share a kernel.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from numeric.constants import number
from numeric.errors import SimulationError
from numeric.formulas.evaluator import real_number
from numeric.formulas.slopes import symbols_of
from numeric.marks import gauss_rule, standardised
from symbolic.model import Example, Model
from symbolic.operators import Extremum, JumpIntegral, Operator, integral
from symbolic.printing.text import plain
from symbolic.symbols import MARK, TIME, start_of

_BLANK = sp.Symbol("#", real=True)


@dataclass(frozen=True)
class Template:
    functions: tuple[tuple[sp.Symbol, sp.Expr], ...]  # the values that vary, with symbols for their numbers
    marks: tuple[tuple[str, str], ...]  # each jump measure, with the kind of its law


def law_symbols(measure: str) -> tuple[sp.Symbol, ...]:
    """The rate of a measure, and the shift and scale of its marks."""
    return tuple(sp.Symbol(f"{measure}#{part}", real=True) for part in ("rate", "shift", "scale"))


def split(model: Model, example: Example) -> tuple[Template, Example]:
    """The example's form, and the example with a value for each symbol that the form brings in."""
    values, functions = dict(example.values), []
    for name, value in example.values.items():
        if symbols_of(value) & {TIME, MARK}:
            form, numbers = _form_of(name, value)
            functions.append((name, form))
            values.update(numbers)
    values |= {start_of(x): value for x, value in example.start.items()}
    for jump in model.jumps:
        values.update(
            zip(law_symbols(jump.name), map(sp.Float, standardised(example, jump.name)), strict=True)
        )
    marks = tuple((jump.name, str(example.laws[jump.name].mark)) for jump in model.jumps)
    return Template(tuple(sorted(functions, key=lambda f: f[0].name)), marks), replace(example, values=values)


@lru_cache(maxsize=1024)
def _form_of(name: sp.Symbol, value: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    numbers: dict[sp.Symbol, sp.Expr] = {}
    return _linear(value, name.name, numbers), numbers


def _slot(value: sp.Expr, prefix: str, numbers: dict[sp.Symbol, sp.Expr] | None) -> sp.Symbol:
    if numbers is None:
        return _BLANK
    name = sp.Symbol(f"{prefix}#{len(numbers)}", real=True)
    numbers[name] = value
    return name


def _linear(value: sp.Expr, prefix: str, numbers: dict[sp.Symbol, sp.Expr] | None) -> sp.Expr:
    """c0 + c1*f1 + c2*f2 + ..., with every c present even where the example has 0 or 1."""
    offset, rest = value.as_independent(TIME, MARK, as_Add=True)
    terms = [term.as_independent(TIME, MARK, as_Add=False) for term in sp.Add.make_args(rest) if term != 0]
    terms.sort(key=lambda term: sp.default_sort_key(_shape(term[1], prefix, None)))
    head = _slot(offset, prefix, numbers)
    return head + sp.Add(*(_slot(c, prefix, numbers) * _shape(f, prefix, numbers) for c, f in terms))


def _shape(value: sp.Expr, prefix: str, numbers: dict[sp.Symbol, sp.Expr] | None) -> sp.Expr:
    if value.is_Symbol:
        return value
    if value.is_Add:
        return _linear(value, prefix, numbers)
    if value.is_Mul:
        return sp.Mul(*(_shape(factor, prefix, numbers) for factor in value.args))
    if value.is_Pow and value.exp.is_Rational:
        return _shape(value.base, prefix, numbers) ** value.exp
    if isinstance(value, sp.cos):
        return sp.sin(_linear(value.args[0] + sp.pi / 2, prefix, numbers))
    return value.func(*(_linear(argument, prefix, numbers) for argument in value.args))


class Binder:
    """Puts a template into formulas. What is left is states, t, the mark and symbols for constants."""

    def __init__(self, template: Template, moving: frozenset[sp.Symbol]) -> None:
        self._functions, self._marks = dict(template.functions), dict(template.marks)
        self._moving = moving | {TIME}
        self._names: dict[sp.Expr, sp.Symbol] = {}
        self.short_rules: list[tuple[sp.Expr, sp.Expr]] = []  # each integral left to a Gauss sum, and the sum

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        if isinstance(formula, Extremum):
            return self._named(formula)
        if isinstance(formula, JumpIntegral):
            return self._integral(self(formula.operand), formula.measure)
        if isinstance(formula, Operator):
            raise SimulationError(f"{plain(formula)} cannot be computed from the time and the state alone")
        if formula.is_Atom:
            return self._functions.get(formula, formula)
        arguments = tuple(map(self, formula.args))
        return formula if arguments == formula.args else formula.func(*arguments)

    def meaning(self, formula: sp.Expr) -> sp.Expr:
        """The formula with the constants in place of their symbols."""
        return formula.xreplace({name: node for node, name in self._names.items()})

    def _named(self, node: sp.Expr) -> sp.Symbol:
        return self._names.setdefault(node, sp.Symbol(f"constant#{len(self._names)}", real=True))

    def _integral(self, integrand: sp.Expr, measure: str) -> sp.Expr:
        """Linearity takes t and the states outside where it can; the rest becomes a sum over Gauss nodes."""
        rate, shift, scale = law_symbols(measure)
        if MARK not in symbols_of(integrand) or self._marks[measure] == "constant":
            return rate * integrand.xreplace({MARK: shift})
        if not symbols_of(integrand) & self._moving:
            return self._named(integral(self.meaning(integrand), measure))
        if integrand.is_Add:
            return sp.Add(*(self._integral(term, measure) for term in integrand.args))
        factor, rest = integrand.as_independent(MARK, as_Add=False)
        if factor != 1:
            return factor * self._integral(rest, measure)
        nodes, weights = (map(sp.Float, part) for part in gauss_rule(self._marks[measure]))
        terms = (
            w * integrand.xreplace({MARK: shift + scale * u}) for u, w in zip(nodes, weights, strict=True)
        )
        total = rate * sp.Add(*terms)
        self.short_rules.append((integral(self.meaning(integrand), measure), self.meaning(total)))
        return total


def value_of(constant: sp.Expr, model: Model, example: Example) -> float:
    """The value of a parameter or of a constant that a binder has named, under a split example."""
    if not constant.is_Symbol:
        return number(constant, model, example)
    if constant not in example.values:
        raise SimulationError(f"example {example.name} gives no value for {constant}")
    value = example.values[constant]
    return value.p / value.q if value.is_Rational and abs(value.p) < 1e300 else real_number(value)
