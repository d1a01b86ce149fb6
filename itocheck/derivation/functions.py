"""The functions that a claim or its proof applies the generator to, and what to call each."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from itocheck.derivation.collecting import Tidier
from itocheck.derivation.ito import Computation
from itocheck.derivation.polish import Polish
from itocheck.derivation.voice import Voice
from symbolic.generator import NotDifferentiable, apply_operators, generator
from symbolic.operators import Generator, Noise
from symbolic.printing.folding import size
from symbolic.printing.layout import Notation
from theorems.setting import Setting

_SHORT = 4  # nodes: a function such as log(x) or x^p is clearer than a name for it


class Functions:
    """`stated` are the formulas of the claim as typed, and `proved` those of its proof."""

    def __init__(
        self,
        setting: Setting,
        notation: Notation,
        stated: Sequence[sp.Basic],
        proved: Sequence[sp.Basic] = (),
    ) -> None:
        case = setting.case
        typed = [apply_operators(case.model, operand) for operand in _operands(stated)]
        typed = [case.example.apply(f, case.model) if case.example else f for f in typed]
        drifts = {}
        for function in dict.fromkeys([*typed, *_operands(proved)]):
            try:
                drifts[function] = generator(setting.model, function)
            except NotDifferentiable:
                continue
        formulas = [*stated, *proved, *setting.model.coefficients, *notation.definitions.values()]
        taken = {str(s.name) for formula in formulas for s in formula.free_symbols} | set(
            notation.definitions
        )
        unused = (name for name in _names() if name not in taken | set(case.model.noises))
        known = {value: name for name, value in notation.definitions.items()}
        names = {f: known.get(f) or (next(unused) if size(f) > _SHORT else "") for f in drifts}
        definitions = {**notation.definitions, **{name: f for f, name in names.items() if name}}
        named = Notation(definitions, notation.states)
        self.tidier = tidier = Tidier(setting.context, named)
        self.computations = [
            Computation(setting.model, f, name, tidier, is_new=f not in known) for f, name in names.items()
        ]
        self.voice = Voice(named, Polish(setting, tidier, drifts))


def _operands(formulas: Sequence[sp.Basic]) -> list[sp.Expr]:
    nodes = (node for formula in formulas for node in sp.preorder_traversal(formula))
    return [node.operand for node in nodes if isinstance(node, Generator | Noise)]


def _names() -> Iterator[str]:
    yield from ("V", "U")
    yield from (f"U{k}" for k in itertools.count(1))
