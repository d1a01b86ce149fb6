"""The functions that a claim or its proof applies the generator to, and what to call each."""

import itertools
import re
from collections.abc import Iterator, Sequence

import sympy as sp

from itocheck.derivation.collecting import Tidier
from itocheck.derivation.ito import Computation
from itocheck.derivation.polish import Polish
from itocheck.derivation.steps import formulas_of
from itocheck.derivation.voice import Voice, glossary
from symbolic.generator import NotDifferentiable, apply_operators, generator
from symbolic.operators import Generator, Noise
from symbolic.printing.boxes import Name, names_in
from symbolic.printing.folding import size
from symbolic.printing.layout import Notation
from symbolic.printing.names import spelling
from theorems.paper import Case
from theorems.setting import Setting

_SHORT = 4  # nodes: a function such as log(x) or x^p is clearer than a name for it


def notation_of(case: Case) -> Notation:
    """The names that the claim uses, and the paper's other letters for formulas that are not tiny.

    A file's words for parts of some other display, and U for 1/x, would only puzzle the reader here.
    """
    written = (formula for statement in case.written for formula in formulas_of(statement))
    used = {name.name for formula in written for name in formula.free_symbols}
    used |= {word for hypothesis in case.given for word in re.findall(r"\w+", hypothesis.text)}
    everything = Notation(case.definitions, case.model.states)
    used.update(names_in(glossary("", [Name(name) for name in sorted(used)], everything)))
    hints = {hint.function for hint in case.hints}
    definitions = {
        name: value
        for name, value in case.definitions.items()
        if name in used or value in hints or (size(value) > _SHORT and len(spelling(name).letter) == 1)
    }
    return Notation(definitions, case.model.states)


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
        formulas = [*stated, *proved, *case.model.coefficients, *notation.definitions.values()]
        symbols = {name for formula in formulas for name in formula.free_symbols}
        invented = {name for name in symbols if isinstance(name, sp.Dummy)}
        taken = {
            *(name.name for name in symbols - invented - set(case.exists)),
            *case.definitions,
            *case.model.noises,
        }
        constants = {c: sp.Symbol(f"{c.name}_star", real=True) for c in invented if c.name in taken}
        unused = (name for name in _names() if name not in taken | {s.name for s in symbols})
        known = {value: name for name, value in (*case.definitions.items(), *notation.definitions.items())}
        known = {f: name for f, name in known.items() if size(f) > _SHORT or name in notation.definitions}
        names = {f: known.get(f) or (next(unused) if size(f) > _SHORT else "") for f in drifts}
        definitions = {**notation.definitions, **{name: f for f, name in names.items() if name}}
        self.tidier = Tidier(setting.context, Notation(definitions, notation.states))
        self.voice = Voice(self.tidier.notation, Polish(setting, self.tidier, drifts, constants))
        spare = next(unused)  # for a short function, only while its own terms are worked out
        self.computations = [
            Computation(setting.model, f, name or spare, self.tidier, is_new=bool(name) and f not in known)
            for f, name in names.items()
        ]


def _operands(formulas: Sequence[sp.Basic]) -> list[sp.Expr]:
    nodes = (node for formula in formulas for node in sp.preorder_traversal(formula))
    return [node.operand for node in nodes if isinstance(node, Generator | Noise)]


def _names() -> Iterator[str]:
    yield from ("V", "U")
    yield from (f"U{k}" for k in itertools.count(1))
