"""What must hold for a pointwise claim to mean anything: it is defined, and Ito's formula applies."""

from collections.abc import Iterator

import sympy as sp

from symbolic.generator import apply_operators
from symbolic.operators import Generator, Noise
from symbolic.proof import Proof
from symbolic.prover.definedness import Undefined, prove_defined, prove_smooth
from symbolic.prover.dominance.wanted import formulas_of
from symbolic.statements import Property
from theorems.setting import Setting


def side_conditions(setting: Setting) -> Iterator[Proof | Undefined]:
    """The statements and hypotheses are defined, and every V under L[] or noise[] is smooth."""
    context, case = setting.context, setting.case
    stated = (*setting.statements, *context.hypotheses, *context.narrowing)
    formulas = [formula for s in stated if not isinstance(s, Property) for formula in formulas_of(s)]
    yield prove_defined(context, setting.requirements, formulas)
    typed = [s for s in (*case.statements, *(h.condition for h in case.given)) if not isinstance(s, Property)]
    nodes = {node for s in typed for formula in formulas_of(s) for node in formula.atoms(Generator, Noise)}
    for node in sorted(nodes, key=sp.default_sort_key):
        function = apply_operators(case.model, node.operand)
        yield prove_smooth(context, case.example.apply(function, case.model) if case.example else function)
