"""The generator against the definition of Ito's formula, computed by mpmath's differences and quadrature.

Each random formula is drawn twice over, as text for the parser and as a Python function for mpmath.
"""

from dataclasses import dataclass
from itertools import product

import mpmath as mp
import pytest
import sympy as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from typed_papers import case

from symbolic.generator import NotDifferentiable, apply_operators, generator, ito_terms
from symbolic.operators import JumpIntegral, Sup
from symbolic.symbols import MARK, TIME, symbol

STATES, NOISES = ("x", "y", "w"), ("B1", "B2", "B3")
# The correlations of the rows of a lower triangle with unit rows; the last set is singular.
FACTORS = {
    "independent": [["1", "0", "0"], ["0", "1", "0"], ["0", "0", "1"]],
    "correlated": [["1", "0", "0"], ["-0.6", "0.8", "0"], ["0.48", "0.64", "0.6"]],
    "singular": [["1", "0", "0"], ["-1", "0", "0"], ["0.6", "0.8", "0"]],
}
RATES = {"N1": 2, "N2": 3}  # marks are uniform on (0, 1)


@dataclass(frozen=True)
class Twin:
    text: str
    at: object  # a function of the dictionary of values

    def __repr__(self):
        return repr(self.text)


def twins(*names):
    leaves = [Twin(name, lambda v, name=name: v[name]) for name in names]
    leaves += [Twin(text, lambda v, text=text: mp.mpf(text)) for text in ("2", "0.3")]
    shapes = [
        ("({} + {})", lambda u, v: u + v),
        ("({} - 2*{})", lambda u, v: u - 2 * v),
        ("({}*{})", lambda u, v: u * v),
        ("({}/(1 + {}^2))", lambda u, v: u / (1 + v**2)),
        ("({}*sin({}))", lambda u, v: u * mp.sin(v)),
        ("log(2 + {}^2 + cos({}))", lambda u, v: mp.log(2 + u**2 + mp.cos(v))),
        ("((1 + {}^2)^cos({}))", lambda u, v: (1 + u**2) ** mp.cos(v)),
    ]

    def joined(shape, left, right):
        return Twin(shape[0].format(left.text, right.text), lambda v: shape[1](left.at(v), right.at(v)))

    def grown(inner):
        return st.builds(joined, st.sampled_from(shapes), inner, inner)

    return grown(st.sampled_from(leaves) | grown(st.sampled_from(leaves)))


def rows(count, entries):
    return st.lists(entries, min_size=count, max_size=count)


def slope(function, point, *names):
    """A mixed partial derivative, by finite differences."""
    distinct = list(dict.fromkeys(names))
    orders = [names.count(name) for name in distinct]
    moved = lambda *values: function({**point, **dict(zip(distinct, values, strict=True))})  # noqa: E731
    return mp.diff(moved, [point[name] for name in distinct], orders)


def over_marks(integrand, measure):
    return RATES[measure] * mp.quad(integrand, [0, 1], method="gauss-legendre", maxdegree=3)


def evaluated(formula, point):
    values = {symbol(name): sp.Float(value, 30) for name, value in point.items()}
    for node in formula.atoms(JumpIntegral):
        integrand = sp.lambdify(MARK, node.operand.xreplace(values), "mpmath")
        values[node] = sp.Float(over_marks(integrand, node.measure), 30)
    return mp.mpf(formula.xreplace(values).evalf(30))


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    data=st.data(),
    count=st.integers(1, 3),
    noise_count=st.integers(1, 3),
    mixing=st.sampled_from(sorted(FACTORS)),
    measures=st.dictionaries(st.sampled_from(sorted(RATES)), st.sampled_from(["compensated", "raw"])),
    calculus=st.sampled_from(["ito", "stratonovich"]),
    with_absent=st.booleans(),
)
@mp.workdps(30)
def test_ito_formula(data, count, noise_count, mixing, measures, calculus, with_absent):
    states, noises = STATES[:count], NOISES[:noise_count]
    absent = states[1:2] if with_absent else ()
    formulas = twins(*states, "t", "a")
    # Every term of a state's equation is the state times a drawn formula, so that 0 is a solution.
    terms = {
        x: dict(zip(["t", *noises], data.draw(rows(1 + noise_count, formulas)), strict=True)) for x in states
    }
    for x, name in product(states, measures):
        terms[x][name] = data.draw(twins(*states, "z", "z"))
    function = data.draw(formulas)
    V = f"{'*'.join(f'exp({x}/2)' for x in states)}*{function.text}"
    factor = [[sp.Rational(entry) for entry in row] for row in FACTORS[mixing]]
    pairs = [(k, m) for k in range(noise_count) for m in range(k)]
    read = case(
        f"L[{V}] = noise[{V}, {noises[-1]}]",
        claim={"absent": list(absent)},
        states=list(states),
        parameters=["a"],
        noises=list(noises),
        jumps=measures,
        calculus=calculus,
        domain=[],
        correlation={f"{noises[k]}, {noises[m]}": str(sp.Matrix(factor[k]).dot(factor[m])) for k, m in pairs},
        equations=[
            f"d{x} = " + " + ".join(f"{x}*{f.text}/4 d{by}" for by, f in terms[x].items()) for x in states
        ],
    )
    point = {
        "t": mp.mpf("0.7"),
        "a": mp.mpf("-0.4"),
        "x": mp.mpf("0.9"),
        "y": mp.mpf("0.6"),
        "w": mp.mpf("1.1"),
    }
    point |= dict.fromkeys(absent, mp.mpf(0))

    def value(v):
        return mp.exp(sum(v[x] for x in states) / 2) * function.at(v)

    def term(x, by):
        return lambda v: v[x] * terms[x][by].at(v) / 4

    def vector_field(k):
        """Of the kth of the independent noises that the correlated ones are mixed from."""
        weights = [mp.mpf(FACTORS[mixing][m][k]) for m in range(noise_count)]
        return [
            lambda v, x=x: sum(w * term(x, B)(v) for w, B in zip(weights, noises, strict=True))
            for x in states
        ]

    gradient = {x: slope(value, point, x) for x in states}
    expected = slope(value, point, "t") + sum(term(x, "t")(point) * gradient[x] for x in states)
    for k in range(noise_count):
        field = dict(zip(states, vector_field(k), strict=True))
        for x, y in product(states, states):
            expected += field[x](point) * field[y](point) * slope(value, point, x, y) / 2
            if calculus == "stratonovich":  # then the generator is the sum of the squares of the fields
                expected += field[y](point) * slope(field[x], point, y) * gradient[x] / 2
    for name, kind in measures.items():

        def change(z, name=name, kind=kind):
            sizes = {x: term(x, name)({**point, "z": z}) for x in states}
            compensation = sum(sizes[x] * gradient[x] for x in states) if kind == "compensated" else 0
            return value({**point, **{x: point[x] + sizes[x] for x in states}}) - value(point) - compensation

        expected += over_marks(change, name)
    [statement] = read.statements
    found = evaluated(apply_operators(read.model, statement.left), point)
    assert mp.almosteq(found, expected, 1e-15, 1e-15)
    found = evaluated(apply_operators(read.model, statement.right), point)
    assert mp.almosteq(found, sum(term(x, noises[-1])(point) * gradient[x] for x in states), 1e-15, 1e-15)


def test_the_terms_of_a_product_under_shared_noise():
    model = case("global", states=["x", "y"], equations=["dx = a x dt + b x dW", "dy = sigma y dW"]).model
    x, y, a, b, sigma = map(symbol, ["x", "y", "a", "b", "sigma"])
    terms = ito_terms(model, TIME * x * y)
    assert (terms.time, terms.drift, terms.diffusion) == (x * y, (a * TIME * x * y, 0), (0, 0))
    assert terms.cross == ((0, 1, b * sigma * TIME * x * y),)


def test_the_generator_nests():
    read = case("L[L[x^2]] = 0", equations=["dx = a x dt + b x dW"])
    x, a, b = map(symbol, "xab")
    assert sp.expand(apply_operators(read.model, read.statements[0].left) - (2 * a + b**2) ** 2 * x**2) == 0


def test_a_coefficient_function_has_no_derivative_but_its_supremum_is_constant():
    model = case("global", functions=["c(t)"], equations=["dx = a dt"]).model
    [c], [x] = model.functions, model.states
    assert generator(model, Sup(c) * x) == Sup(c) * symbol("a")
    with pytest.raises(NotDifferentiable):
        generator(model, c * x)
