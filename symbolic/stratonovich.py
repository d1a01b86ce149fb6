"""From Stratonovich's calculus to Ito's."""

from dataclasses import replace

import sympy as sp

from symbolic.generator import covariation, noise_coefficients
from symbolic.model import Model


def to_ito(model: Model) -> Model:
    """Reads the diffusion as g ∘ dW = g dW + d<g, W>/2. Jump terms are taken at t-, in either calculus.

    So drift_i gains (1/2) sum_jkl rho_kl g_jl (d g_ik / d x_j).
    """
    count = len(model.noises)
    units = [tuple(sp.Integer(k == column) for k in range(count)) for column in range(count)]
    drift = []
    for rate, row in zip(model.drift, model.diffusion, strict=True):
        pairs = zip(row, units, strict=True)
        brackets = (covariation(model, noise_coefficients(model, g), unit) for g, unit in pairs)
        drift.append(rate + sp.Add(*brackets) / 2)
    return replace(model, drift=tuple(drift), stratonovich=True)
