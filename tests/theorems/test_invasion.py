"""Invasion rates against closed forms, and the method that each is labelled with."""

import math

import pytest
import sympy as sp
from scipy import special, stats
from toy_models import Toy

from numeric.errors import SimulationError
from theorems.bundled import find_paper
from theorems.invasion import invasion_rates


def rates_of(paper, example):
    """By "invader/residents"."""
    found = invasion_rates(paper, example)
    return {f"{r.invader}/{','.join(map(str, r.residents))}": r for r in found}


def rates(*arguments, **keys):
    toy = Toy(*arguments, **keys)
    return rates_of(toy.paper, toy.example)


def exact(found):
    assert {rate.method for rate in found.values()} == {"exact"}
    assert all(rate.rate == pytest.approx(float(rate.exact)) for rate in found.values())
    return {name: rate.exact for name, rate in found.items()}


@pytest.mark.parametrize(("name", "expected"), [("ex-5.2", "-1.948925"), ("ex-5.3", "-2.56405")])
def test_cais_predator(name, expected):
    paper = find_paper("cai")
    found = exact(rates_of(paper, paper.examples[name]))
    assert found == {"x1/": sp.Rational(7, 8), "x2/": sp.Rational(-5, 2), "x2/x1": sp.Rational(expected)}


def test_a_resident_that_dies_out_is_no_boundary_state():
    paper = find_paper("cai")
    assert exact(rates_of(paper, paper.examples["ex-5.1"])) == {
        "x1/": sp.Rational(-1, 8),
        "x2/": sp.Rational(-5, 2),
    }


@pytest.mark.parametrize("sigma", [0.001, 1, 1.99])
def test_a_saturating_response_is_integrated_against_the_law(sigma):
    equations = ["dx = x*(2 - x - y/(1 + x)) dt + sigma*x dW1", "dy = y*(3*x/(1 + x) - 1) dt + y dW2"]
    found = rates(equations, {"x": 1, "y": 1}, {"sigma": sigma})["y/x"]
    law = stats.gamma(4 / sigma**2 - 1, scale=sigma**2 / 2)
    ends = {"lb": law.ppf(1e-14), "ub": law.isf(1e-14)}
    assert found.method == "quadrature"
    assert found.rate == pytest.approx(law.expect(lambda x: 3 * x / (1 + x), **ends) - 1.5, abs=1e-6)


def test_a_law_with_a_heavy_tail():
    """The density of dx = x dt + x^2 dW goes as exp(-1/x^2)/x^4: E x^q = Gamma((3 - q)/2)/Gamma(3/2)."""
    equations = ["dx = x dt + x^2 dW", "dy = y*(x^2 - 1) dt", "du = u*(-1 - x^4) dt"]
    found = rates(equations, {"x": 1, "y": 1, "u": 1})
    assert found["y/x"].rate == pytest.approx(special.gamma(0.5) / special.gamma(1.5) - 1)
    assert found["u/x"].rate == -math.inf


def test_a_resident_that_cannot_be_absent():
    equations = ["dS = (3 - S - S*I) dt + S/2 dW1", "dI = I*(S - 2) dt + I dW2"]
    assert exact(rates(equations, {"S": 1, "I": 1})) == {"I/S": sp.Rational(1, 2)}


def test_equilibria_without_noise():
    equations = ["dx = x*(2 - x^2 - y) dt", "dy = y*(x/(1 + x) - 1/2) dt"]
    assert exact(rates(equations, {"x": 1, "y": 1}))["y/x"].equals(sp.sqrt(2) / (1 + sp.sqrt(2)) - sp.S.Half)


def test_an_allee_resident_survives_though_it_cannot_invade():
    found = exact(rates(["dx = x*(x - 1)*(3 - x) dt", "dy = y*(x - 1) dt"], {"x": 2, "y": 1}))
    assert found == {"x/": -3, "y/": -1, "y/x": 2}


def test_a_food_chain_has_only_its_surviving_communities():
    equations = [
        "dx = x*(4 - x - y) dt + x dW1",
        "dy = y*(x - 1 - u) dt + y dW2",
        "du = u*(y - 1) dt + u dW3",
    ]
    half = sp.S.Half
    assert exact(rates(equations, {"x": 1, "y": 1, "u": 1})) == {
        "x/": 7 * half,
        "y/": -3 * half,
        "u/": -3 * half,
        "y/x": 2,
        "u/x": -3 * half,
        "u/x,y": half,
    }


def test_two_residents_are_simulated_with_an_interval():
    """The residents are independent and have Gamma laws, with means 3/2 and 1/2."""
    equations = ["dx = x*(2 - x) dt + x dW1", "dy = y*(1 - y) dt + y dW2", "du = u*(x*y - 1) dt"]
    found = rates(equations, {"x": 1, "y": 1, "u": 1})["u/x,y"]
    assert found.method == "simulation"
    assert -0.3 < found.interval[0] < -0.25 < found.interval[1] < -0.2


def test_seasons_and_jumps():
    equations = ["dx = x*(1 + sin(2*pi*t)/2 - x/2) dt + x/5 dW + z*x dN", "dy = y*(x - 1 - sin(t)^2) dt"]
    laws = {"N": {"rate": 2, "mark": "uniform(-0.5, 0.5)"}}
    found = rates(equations, {"x": 1, "y": 1}, laws=laws, jumps={"N": "compensated"})
    growth = 1 - 0.02 + 2 * (1.5 * math.log(1.5) - 0.5 * math.log(0.5) - 1)
    assert {rate.method for rate in found.values()} == {"quadrature"}
    assert found["x/"].rate == pytest.approx(growth, abs=1e-8)
    assert found["y/x"].rate == pytest.approx(2 * growth - 1.5, abs=1e-8)


def test_ratio_dependence_has_rates_at_the_origin():
    equations = ["dx = x*(2 - x - y/(x + y)) dt + x dW", "dy = y*(3*x/(x + y) - 1 - y) dt + y dW"]
    found = exact(rates(equations, {"x": 1, "y": 1}))
    assert found == {"x/": sp.Rational(3, 2), "y/": sp.Rational(-3, 2), "y/x": sp.Rational(3, 2)}


def test_a_limit_that_only_the_arithmetic_finds():
    """Rare prey loses 2 y^(1 - m) a head under Watt's response, and E sqrt(y) comes from y's Gamma law."""
    equations = ["dx = (x*(3 - x) - y*(1 - exp(-2*x/y^m))) dt + x dW1", "dy = y*(2 - y) dt + y dW2"]
    found = rates(equations, {"x": 1, "y": 1}, {"m": 0.5})["x/y"]
    assert found.method == "quadrature"
    assert found.rate == pytest.approx(2.5 - 2 * special.gamma(3.5) / special.gamma(3) / math.sqrt(2))


def test_gompertz_growth_is_infinitely_fast_when_rare():
    equations = ["dx = x*(1 - log(x) - y) dt + x dW1", "dy = y*(2 - y) dt + y dW2"]
    found = rates(equations, {"x": 1, "y": 1})
    assert found["x/"].rate == found["x/y"].rate == math.inf
    assert found["y/x"].rate == 1.5


def test_a_resident_that_grows_for_ever_has_no_law():
    assert set(rates(["dx = x*(1 - y) dt + x dW1", "dy = y*(x - 1) dt + y dW2"], {"x": 1, "y": 1})) == {
        "x/",
        "y/",
    }


def test_residents_too_stiff_to_simulate_give_no_number():
    found = rates(["dx = 10^6*x*(1 - x) dt", "dy = y*(x - 2) dt"], {"x": 2, "y": 1})["y/x"]
    assert math.isnan(found.rate)


def test_too_many_species_are_refused():
    with pytest.raises(SimulationError, match="up to 8 species, not 9"):
        rates([f"dx{k} = x{k} dt" for k in range(9)], {f"x{k}": 1 for k in range(9)})
