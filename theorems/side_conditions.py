"""What must hold for a pointwise claim to mean anything: it is defined, and Ito's formula applies."""

from collections.abc import Iterable, Iterator

import sympy as sp

from symbolic.generator import apply_operators
from symbolic.operators import Extremum, Generator, JumpIntegral, Limit, Noise
from symbolic.proof import Proof
from symbolic.prover.definedness import Undefined, prove_defined, prove_smooth
from symbolic.prover.dominance.wanted import formulas_of
from symbolic.statements import Property, Statement
from symbolic.symbols import start_of
from theorems.paper import Case
from theorems.setting import Setting


def side_conditions(setting: Setting) -> Iterator[Proof | Undefined]:
    """The statements and hypotheses are defined, and every V under L[] or noise[] is smooth."""
    context, case = setting.context, setting.case
    typed = _formulas((*case.statements, *(h.condition for h in case.given)))
    formulas = _formulas((*setting.statements, *context.hypotheses, *context.narrowing))
    # Working out L[], or putting in an example's values, can cancel an operator that must still be finite.
    formulas += [_worked_out(case, node) for node in _nodes(typed, Generator, Extremum, JumpIntegral, Limit)]
    yield prove_defined(context, setting.requirements, formulas)
    for node in _nodes(typed, Generator, Noise):
        yield prove_smooth(context, _worked_out(case, node.operand))


def _formulas(statements: Iterable[Statement]) -> list[sp.Expr]:
    return [formula for s in statements if not isinstance(s, Property) for formula in formulas_of(s)]


def _nodes(formulas: Iterable[sp.Expr], *operators: type) -> list[sp.Expr]:
    return sorted(
        {node for formula in formulas for node in formula.atoms(*operators)}, key=sp.default_sort_key
    )


def _worked_out(case: Case, formula: sp.Expr) -> sp.Expr:
    formula = apply_operators(case.model, formula)
    if case.example is None:
        return formula
    starts = {start_of(x): value for x, value in case.example.start.items()}
    return case.example.apply(formula, case.model).xreplace(starts)
