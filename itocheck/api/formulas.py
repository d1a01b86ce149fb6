"""Between a user's SymPy symbols and the model's own. Symbols are matched by name alone."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.errors import ItocheckError
from symbolic.model import Model
from symbolic.operators import JumpIntegral, Noise
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, symbol
from theorems.loader import parse_formula
from theorems.paper import Paper

Formula: TypeAlias = str | sp.Expr


def inward(formula: Formula, paper: Paper, model: Model) -> sp.Expr:
    """In the model's symbols, with defined names expanded. In SymPy input, an unknown name is a constant."""
    if isinstance(formula, str):
        return parse_formula(paper, formula, model).function
    definitions = paper.definitions[paper.models.index(model)] if paper.definitions else {}
    declared = {name.name: name for name in (*model.states, *model.parameters, *model.functions)}
    return renamed(formula, {**definitions, **declared})


def renamed(formula: sp.Expr | float, meanings: Mapping[str, sp.Expr]) -> sp.Expr:
    """Decimals become exact, as they do in a file."""
    if not isinstance(formula, sp.Expr | int | float):
        raise ItocheckError(f"expected a formula, as text or a SymPy expression, and got {formula!r}")
    formula = sp.S.Zero + formula
    known = {"t": TIME, "z": MARK, **meanings}
    changes = {name: known.get(name.name, symbol(name.name)) for name in formula.free_symbols}
    changes |= {number: sp.Rational(repr(float(number))) for number in formula.atoms(sp.Float)}
    for call in formula.atoms(AppliedUndef):  # x(t), a(t), gamma(t, z)
        if call.name not in meanings or not {str(argument) for argument in call.args} <= {"t", "z"}:
            raise ItocheckError(f"{call} is not a state or a coefficient function of the model, taken at t")
        changes[call] = meanings[call.name]
    for operator in formula.atoms(JumpIntegral, Noise):  # the second argument is a label
        changes[operator.args[1]] = operator.args[1]
    return formula.xreplace(changes)


def outward(formula: sp.Expr, own: Iterable[sp.Expr] = ()) -> sp.Expr:
    """In the user's `own` symbols where a name matches, and otherwise in plain ones, with a(t) for a."""
    preferred = {name.name: name for name in own}

    def counterpart(name: sp.Symbol) -> sp.Expr:
        if name.name in preferred:
            return preferred[name.name]
        arguments = [TIME] * isinstance(name, FunctionOfTime) + [MARK] * isinstance(name, FunctionOfMark)
        if arguments and name != MARK:
            return sp.Function(name.name)(*map(counterpart, arguments))
        return sp.Symbol(name.name)

    return formula.xreplace({name: counterpart(name) for name in formula.free_symbols})


def names_in(formula: Formula) -> list[sp.Expr]:
    return [*formula.free_symbols, *formula.atoms(AppliedUndef)] if isinstance(formula, sp.Expr) else []
