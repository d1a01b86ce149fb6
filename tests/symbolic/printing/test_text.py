import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic.conditions import AllOf, AnyOf, compare
from symbolic.operators import Generator, Probability, Sup, integral
from symbolic.printing.folding import fold, unfold
from symbolic.printing.layout import Notation
from symbolic.printing.text import plain
from symbolic.printing.unicode import unicode_text
from symbolic.statements import Asymptotic, OutsideCompact, Property
from symbolic.symbols import MARK, start_of, symbol
from theorems.loader import parse_formula, parse_paper

a, b, p, sigma, x, y = map(symbol, ["a", "b", "p", "sigma", "x", "y"])
DEFINITIONS = {"r": a - sigma**2 / 2, "u": y / (b + y), "half": b * sigma / 2}
PAPER = parse_paper("""
format = 1
title = "Names to parse with"
[model]
states = ["x", "y"]
parameters = ["a", "b", "p", "sigma"]
equations = ["dx = a*p*x dt", "dy = b*sigma*y dt"]
""")
POINT = {name: sp.Rational(sp.prime(k + 3), 11 + k) for k, name in enumerate((a, b, p, sigma, x, y))}


def combined(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda pair: pair[0] + pair[1]),
        pairs.map(lambda pair: pair[0] - pair[1]),
        pairs.map(lambda pair: -pair[0] - pair[1]),
        pairs.map(lambda pair: pair[0] * pair[1]),
        pairs.map(lambda pair: pair[0] / pair[1] if pair[1].xreplace(POINT) != 0 else pair[0]),
        st.tuples(parts, st.sampled_from([2, 3, -1, -2])).map(lambda pair: (pair[0] + sp.pi) ** pair[1]),
        st.tuples(parts, st.sampled_from([p, -p, p - 1, sp.S.Half])).map(lambda q: (q[0] ** 2 + x) ** q[1]),
        parts.map(lambda part: sp.log(1 + part**2)),
    )


numbers = st.sampled_from([sp.Integer(2), sp.Integer(-1), sp.Rational(-3, 4)])
formulas = st.recursive(
    st.sampled_from([a, b, x, y, *DEFINITIONS.values()]) | numbers, combined, max_leaves=7
)


def same_value(one, other):
    one, other = (formula.xreplace(POINT).evalf(40) for formula in (one, other))
    return abs(one - other) <= 1e-25 * (1 + abs(one))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(formulas)
def test_printed_text_parses_back_to_the_same_value(formula):
    assert same_value(parse_formula(PAPER, plain(formula, states=(x, y))).function, formula)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(formulas)
def test_folding_keeps_the_value(formula):
    assert same_value(unfold(fold(formula, DEFINITIONS), DEFINITIONS), formula)


@pytest.mark.parametrize(
    ("item", "text"),
    [
        (x - 1 - sp.log(x), "x - 1 - log(x)"),
        (a**2 / (4 * b), "a^2/(4*b)"),
        ((-a - b) * x + y, "y - (a + b)*x"),
        (x**-p / sp.sqrt(y), "x^(-p)/sqrt(y)"),
        (Generator(x**p) + x**p, "L[x^p] + x^p"),
        (integral(MARK - sp.log(1 + MARK), "N1"), "int[z - log(1 + z), N1]"),
        (Sup(a) * start_of(x), "x(0)*sup[a]"),
        (Probability(sp.Le(x, 1, evaluate=False)), "P[x <= 1]"),
        (compare(x, "<", sp.oo), "x < infinity"),
        (sp.Float("1.25e-9"), "1.25*10^(-9)"),
        (
            AllOf((compare(a, ">", 0), AnyOf((compare(b, "=", 1), compare(p, "!=", 2))))),
            "a > 0 and (b = 1 or p != 2)",
        ),
        (Property("permanent", x), "permanent[x]"),
        (Asymptotic("coercive", x), "coercive[x]"),
        (OutsideCompact(compare(Generator(x), "<=", -1)), "outside_compact[L[x] <= -1]"),
        (("Since ", compare(b, ">", 0), ", drop ", -b * x, "."), "Since b > 0, drop -b*x."),
    ],
)
def test_the_notation_of_a_paper_file(item, text):
    assert plain(item, states=(x, y)) == text


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (a - sigma**2 / 2 - b * x, "r - b*x"),
        (sigma**2 / 2 - a + x, "x - r"),
        (a * x - sigma**2 * x / 2, "r*x"),
        (a * x * y / (b + y), "a*u*x"),
        (x * y**3 / (b + y) ** 2, "u^2*x*y"),
        (x / (b + y), "x/(b + y)"),
        (a + sigma**2 / 2, "a + sigma^2/2"),
    ],
)
def test_defined_names_are_folded_back(formula, text):
    assert plain(formula, DEFINITIONS, (x, y)) == text


def test_a_name_for_a_number_or_a_symbol_is_not_folded():
    assert plain(3 * a + 2 * b, {"rho": sp.Integer(3), "alias": a, "twice": 2 * b}) == "3*a + 2*b"


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (symbol("sigma_12") ** 2 * symbol("x1") / 2, "σ₁₂²x₁/2"),
        (symbol("rho13_plus") * symbol("gain"), "gain ρ₁₃⁺"),
        (x ** (p - 1) * y, "x^(p − 1) y"),
        (symbol("pbar1") * symbol("varrho") * symbol("norm2"), "norm2 p\u0304₁ϱ"),
        (3 * 2**p, "3·2^p"),
        (compare(abs(a), "<=", sp.oo), "|a| ≤ ∞"),
    ],
)
def test_terminal_glyphs(formula, text):
    assert unicode_text(Notation().layout(formula)) == text


def test_decimals_are_used_only_where_exact():
    notation = Notation(decimals=True)
    assert [unicode_text(notation.layout(sp.Rational(v))) for v in ("-7/20", "1/3")] == ["−0.35", "1/3"]
