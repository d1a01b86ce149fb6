import pickle
import subprocess
import sys

import pytest
import sympy as sp
from commands import FALSE, LOGISTIC, TRUE, claim
from hypothesis import given, settings

import itocheck

x, a, b, sigma, t = sp.symbols("x a b sigma t")
CLAIMS = claim("right", TRUE) + claim("wrong", FALSE) + claim("dies", "lim[x] = 0", given=["r < 0"])
PAPER = itocheck.loads(LOGISTIC + CLAIMS)
SEASONAL = """
format = 1
[model]
states = ["x"]
functions = ["a(t)"]
equations = ["dx = a*x dt"]
"""


@pytest.fixture(scope="module")
def results():
    return PAPER.check("right", "wrong", jobs=1)


def test_importing_the_package_loads_nothing_heavy():
    program = "import sys, itocheck; sys.exit(bool({'sympy', 'numpy', 'typer'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(itocheck, name).__doc__ for name in itocheck.__all__ if name != "Verdict")
    with pytest.raises(AttributeError):
        itocheck.no_such_name  # noqa: B018


@pytest.mark.parametrize("function", [sp.log(x), "log(x)", "ln x"])
def test_the_generator_comes_back_in_plain_symbols(function):
    assert sp.expand(PAPER.model.generator(function)) == a - sigma**2 / 2 - b * x
    assert PAPER.model.noise(function, "W") == sigma


def test_the_users_own_symbols_and_constants_are_kept():
    y, p, own_a = sp.symbols("x p a", positive=True)
    found = PAPER.model.generator(sp.exp(t) * y**p, symbols=[own_a])
    assert sp.expand(found / (sp.exp(t) * y**p) - (1 + p * (own_a - b * y) + p * (p - 1) * sigma**2 / 2)) == 0


def test_decimals_are_exact_and_defined_names_are_expanded():
    assert PAPER.model.formula(0.1 * sp.Symbol("r")) == a / 10 - sigma**2 / 20


def test_coefficient_functions_are_functions_of_time():
    model = itocheck.loads(SEASONAL).model
    assert model.drift == sp.Matrix([sp.Function("a")(t) * x])
    assert model.formula("a*x") == model.formula(model.drift[0]) == model.drift[0]
    assert model.generator(x, symbols=[a]) == a * x
    assert model.diffusion.shape == (1, 0)
    with pytest.raises(itocheck.ItocheckError, match="not a state or a coefficient function"):
        model.generator(sp.Function("f")(x))


def test_results_carry_their_evidence_and_survive_pickling(results):
    copy = pickle.loads(pickle.dumps(results))
    assert [(result.id, result.verdict) for result in copy] == [("right", "proved"), ("wrong", "refuted")]
    assert not copy.passed
    assert sp.expand(copy["wrong"].difference) == -(sigma**2) / 2
    assert copy[1].witness["sigma"] > 0
    assert copy["right"].witness is None
    assert copy.to_json() == results.to_json()


def test_notebooks_get_typeset_mathematics(results):
    for shown in (PAPER, PAPER.model, results, results["wrong"], PAPER.derive(lyapunov=sp.log(x))):
        assert "<math" in shown._repr_html_()


def test_simulate_takes_sympy_and_text():
    paths = PAPER.simulate("calm", observe=[x**2, "x^2", "avg[x]"], paths=512, horizon=200, points=3)
    from_sympy, from_text, average = paths.observations
    assert from_sympy == from_text
    assert average.mean == pytest.approx((1 - 0.3**2 / 2) / 0.5, rel=0.02)
    assert paths.values.shape == (512, 3, 1)
    assert paths.values[:, 0, 0] == pytest.approx(0.7)


def test_a_sweep_of_one_parameter_gives_rows_and_a_diagram(tmp_path):
    table = PAPER.sweep("calm", "sigma=0.5:2:3:log", out=tmp_path, jobs=1)
    assert [(row["sigma"], row["hypotheses dies"]) for row in table.rows()] == [
        (0.5, "fails"),
        (1, "fails"),
        (2, "holds"),
    ]
    assert table.verdicts == {"dies": "proved"}
    assert pickle.loads(pickle.dumps(table)).csv() == (tmp_path / "sweep.csv").read_text()


@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(itocheck.satisfying(PAPER, "dies"), itocheck.breaking(PAPER, "dies", "r < 0"))
def test_strategies_give_examples_that_can_be_simulated(inside, outside):
    assert 2 * inside.values["a"] < inside.values["sigma"] ** 2
    assert 2 * outside.values["a"] >= outside.values["sigma"] ** 2
    assert PAPER.simulate(inside, paths=2, horizon=0.01).failed_paths == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: itocheck.load("no-such-paper"),
        lambda: PAPER.check("no-such-claim"),
        lambda: PAPER.check(jobs=0),
        lambda: PAPER.model.generator("y"),
        lambda: PAPER.model.generator(x > 0),
        lambda: PAPER.model.noise(x, "B"),
        lambda: PAPER.simulate(observe=sp.Symbol("y")),
        lambda: PAPER.derive("right", lyapunov=x),
        lambda: itocheck.satisfying(PAPER, "no-such-claim"),
    ],
)
def test_bad_input_raises_the_one_root_error(call):
    with pytest.raises(itocheck.ItocheckError):
        call()
