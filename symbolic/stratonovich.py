"""From Stratonovich's calculus to Ito's."""

from dataclasses import replace

import sympy as sp

from symbolic.generator import noise_coefficients
from symbolic.model import Model


def to_ito(model: Model) -> Model:
    """Reads the diffusion as g ∘ dW = g dW + d<g, W>/2. Jump terms are taken at t-, in either calculus.

    So drift_i gains (1/2) sum_jkl rho_kl g_jl (d g_ik / d x_j).
    """
    drift = []
    for rate, row in zip(model.drift, model.diffusion, strict=True):
        terms = [
            rho * slope
            for g, correlations in zip(row, model.correlation, strict=True)
            if g.has(*model.states)
            for rho, slope in zip(correlations, noise_coefficients(model, g), strict=True)
        ]
        drift.append(rate + sp.Add(*terms) / 2)
    return replace(model, drift=tuple(drift), stratonovich=True)
