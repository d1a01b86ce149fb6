"""The square-bracket operators, as SymPy nodes that never evaluate themselves."""

from collections.abc import Iterator

import sympy as sp

from symbolic.symbols import TIME, FunctionOfMark, FunctionOfTime, Mark


class Operator(sp.Function):  # type: ignore[misc]
    """A real-valued operator whose first argument is its operand."""

    is_real = True
    is_number = False

    @classmethod
    def _should_evalf(cls, argument: sp.Basic) -> int:
        return -1

    @property
    def operand(self) -> sp.Expr:
        return self.args[0]


class Generator(Operator):
    """L[V]."""


class Noise(Operator):
    """noise[V, W], with the noise's name as a symbol."""


class JumpIntegral(Operator):
    """int[f, N], with the measure's name as a symbol. It binds the mark."""

    @property
    def measure(self) -> str:
        return str(self.args[1].name)


class Extremum(Operator):
    """A bound over t >= 0 and the mark. It binds both."""


class Sup(Extremum):
    """sup[f]."""


class Inf(Extremum):
    """inf[f]."""


class Average(Operator):
    """avg[f]."""


class Expectation(Operator):
    """E[f]."""


class Probability(Operator):
    """P[condition], with the condition as an unevaluated SymPy boolean."""


class Limit(Operator):
    """A limit as t grows. It binds time; without a state inside, it is a constant."""


class LimSup(Limit):
    """limsup[f]."""


class LimInf(Limit):
    """liminf[f]."""


class Lim(Limit):
    """lim[f]."""


def integral(integrand: sp.Expr, measure: str) -> sp.Expr:
    return sp.S.Zero if integrand == 0 else JumpIntegral(integrand, sp.Symbol(measure))


def outside(formula: sp.Basic, binders: tuple[type, ...]) -> Iterator[sp.Basic]:
    """The nodes of a formula, skipping the binders and all that they enclose."""
    walk = sp.preorder_traversal(formula)
    for node in walk:
        if isinstance(node, binders):
            walk.skip()
        else:
            yield node


def varies_with_time(formula: sp.Basic) -> bool:
    """Whether the formula depends on t directly or through a coefficient function."""
    nodes = outside(formula, (Extremum, Limit))
    return any(node == TIME or isinstance(node, FunctionOfTime) for node in nodes)


def varies_with_mark(formula: sp.Basic) -> bool:
    return any(isinstance(node, FunctionOfMark | Mark) for node in outside(formula, (Extremum, JumpIntegral)))
