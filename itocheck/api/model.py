"""A paper's model, in SymPy."""

from collections.abc import Iterable

import sympy as sp

from itocheck.api.formulas import Formula, inward, names_in, outward
from itocheck.selection import not_found
from symbolic import model as internal
from symbolic.generator import apply_operators, covariance, generator, noise_coefficients
from theorems.paper import Paper


class Model:
    """The equations in Ito form. Formulas come back in plain SymPy symbols, or in the caller's own."""

    def __init__(self, paper: Paper, model: internal.Model) -> None:
        self._paper, self._model = paper, model

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        return tuple(map(outward, self._model.states))

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return tuple(map(outward, self._model.parameters))

    @property
    def noises(self) -> tuple[str, ...]:
        return self._model.noises

    @property
    def sizes(self) -> dict[str, int]:
        """The member of a family, such as {"n": 2}."""
        return dict(self._model.sizes)

    @property
    def drift(self) -> sp.Matrix:
        return sp.Matrix([outward(rate) for rate in self._model.drift])

    @property
    def diffusion(self) -> sp.Matrix:
        """A row for each state and a column for each noise."""
        return _matrix(self._model.diffusion)

    @property
    def covariance(self) -> sp.Matrix:
        """The rate of the states' quadratic covariation, correlations included."""
        return _matrix(covariance(self._model))

    def generator(self, function: Formula, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
        """LV, unexpanded. It reuses the symbols of V, and any others that are passed in `symbols`."""
        return outward(generator(self._model, self._worked(function)), [*symbols, *names_in(function)])

    def noise(self, function: Formula, noise: str, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
        """The coefficient of that noise's differential in dV."""
        if noise not in self.noises:
            raise not_found("noise", noise, self.noises, self._paper.id)
        coefficient = noise_coefficients(self._model, self._worked(function))[self.noises.index(noise)]
        return outward(coefficient, [*symbols, *names_in(function)])

    def formula(self, formula: Formula, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
        """A formula of the paper's language, with defined names expanded and L[] worked out."""
        return outward(self._worked(formula), [*symbols, *names_in(formula)])

    def _worked(self, formula: Formula) -> sp.Expr:
        return apply_operators(self._model, inward(formula, self._paper, self._model))

    def __repr__(self) -> str:
        return "\n".join(self._model.equations)

    def _repr_html_(self) -> str:
        from itocheck.notebook import model_html

        return model_html(self._model)


def _matrix(rows: internal.Matrix) -> sp.Matrix:
    return sp.Matrix([[outward(entry) for entry in row] for row in rows])
