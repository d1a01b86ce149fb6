"""Conditions, statements, operators, and what a formula needs in order to be defined."""

import pytest
import sympy as sp
from typed_papers import case, model, refusal

from symbolic import operators as op
from symbolic.conditions import AllOf, AnyOf, compare
from symbolic.parser.arithmetic import plain_truth
from symbolic.statements import Asymptotic, OutsideCompact, Property
from symbolic.symbols import MARK, TIME, symbol

x, a, b, sigma = map(symbol, ["x", "a", "b", "sigma"])
JUMPS = {"jumps": {"N": "raw"}, "functions": ["c(t)"], "equations": ["dx = a x dt + x dW + z x dN"]}
JUMPS["assume"] = ["z > -1"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a, b > 0", ["a > 0", "b > 0"]),
        ("0 < a <= 1", ["0 < a", "a <= 1"]),
        ("0 < a, b < 1", ["0 < a", "0 < b", "a < 1", "b < 1"]),
        ("0 < a, b", ["0 < a", "0 < b"]),
        ("a > 0, b > 1", ["a > 0", "b > 1"]),
        ("a > 0, b, sigma ≥ 1", ["a > 0", "b >= 1", "sigma >= 1"]),
        ("0 < a, b > 1", ["0 < a", "b > 1"]),
        ("a ≠ 1 and b == 2", ["a != 1", "b = 2"]),
        (r"a, b \in (0, 1]", ["0 < a", "a <= 1", "0 < b", "b <= 1"]),
        ("a ∈ [1, ∞)", ["1 <= a"]),
        ("a ~= b", ["a != b"]),
        (r"a \le b", ["a <= b"]),
    ],
)
def test_conditions(text, expected):
    read = model(assume=[text]).assume
    assert [h.text for h in read] == expected
    for hypothesis, written in zip(read, expected, strict=True):
        left, relation, right = (sp.Integer(p) if p.isdigit() else symbol(p) for p in written.split())
        assert hypothesis.condition == compare(left, relation.name, right)


def test_and_binds_tighter_than_or():
    [read] = model(assume=["a > 0 or b > 0 and sigma > 0"]).assume
    assert read.condition == AnyOf((compare(a, ">", 0), AllOf((compare(b, ">", 0), compare(sigma, ">", 0)))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a < b, sigma < 1", "ambiguous"),
        ("a > 0,5", "ambiguous"),
        ("a > 0, b > 0 or sigma > 0", "ambiguous"),
        ("a > 0, b", "not compared"),
        ("a > 0 b > 0", "ambiguous"),
        ("a > 1\nb > 0", "ambiguous"),
        ("a > 1 & b > 0", "unexpected character '&'"),
        ("a + b", "not a condition"),
        ("x > 0", "cannot contain a state"),
    ],
)
def test_a_faulty_condition(text, cause):
    assert cause in refusal(assume=[text]).message


def test_statements():
    text = "global and permanent[x] and 0 <= L[x] < infinity and coercive[x] and outside_compact[x <= -1]"
    assert case(text).statements == (
        Property("global"),
        Property("permanent", x),
        compare(0, "<=", op.Generator(x)),
        compare(op.Generator(x), "<", sp.oo),
        Asymptotic("coercive", x),
        OutsideCompact(compare(x, "<=", -1)),
    )


def test_an_event_does_not_decide_itself():
    event = case("P[x^2 >= 0 and 1 < 2] = 1").statements[0].left.operand
    assert set(event.args) == {sp.Ge(x**2, 0, evaluate=False), sp.Lt(1, 2, evaluate=False)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("diff[x^3 + a x, x]", 3 * x**2 + a),
        ("diff[diff[a^3, a], a]", 6 * a),
        ("diff[exp(2t) sup[c], t]", None),
        ("diff[L[x^2], a]", 2 * x**2),
        ("diff[abs(x - 1), x]", (x - 1) / abs(x - 1)),
        ("jump[x^2, N]", x**2 * (1 + MARK) ** 2 - x**2),
    ],
)
def test_operators_that_are_worked_out(text, expected):
    read = case(f"{text} = 0", **JUMPS)
    if expected is None:
        expected = 2 * sp.exp(2 * TIME) * op.Sup(read.model.functions[0])
    assert read.statements[0].left == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sup[c x] < 1", "sup[] cannot contain a state"),
        ("L[z x] = 0", "the mark"),
        ("avg[z] = 0", "the mark"),
        ("limsup[z] = 0", "the mark"),
        ("L[E[x]] = 0", "L[] cannot contain avg"),
        ("int[z, W] = 0", "not a jump measure"),
        ("noise[x, N] = 0", "not a noise"),
        ("noise[x] = 0", "wrong arguments"),
        ("P[x] = 0", "wrong arguments"),
        ("diff[c, t] = 0", "no derivative"),
        ("diff[max(x, 1), x] = 0", "corners"),
        ("diff[x, 2] = 0", "cannot differentiate"),
        ("permanent[a]", "not a state"),
        ("bounded[E[x]]", "cannot contain avg"),
        ("bounded[x] < 1", "is a statement"),
        ("global or a > 0", "not a condition"),
        ("outside_compact[x = 1]", "takes an inequality"),
        ("infinity = infinity", "both sides"),
    ],
)
def test_a_misplaced_operator(text, cause):
    assert cause in refusal(statement=text, **JUMPS).message


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("a/a", [compare(a, "!=", 0)]),
        ("0*log(a)", [compare(a, ">", 0)]),
        ("exp(log(a))", [compare(a, ">", 0)]),
        ("sqrt(a)^2", [compare(a, ">=", 0)]),
        ("a^(-1/2)", [compare(a, ">", 0)]),
        ("a^b", [compare(a, ">", 0)]),
        ("a^-2 + b^2 + 2^a + 1/2", [compare(a, "!=", 0)]),
        (r"\frac{b}{a}", [compare(a, "!=", 0)]),
        ("r - r", [compare(b, "!=", 0)]),
        ("diff[abs(a), a]", [compare(a, "!=", 0)]),
        ("L[log(x)]", [compare(x, ">", 0), compare(x * (1 + MARK), ">", 0)]),
    ],
)
def test_requirements_survive_cancellation(text, needs):
    read = case(f"{text} = 0", more='[define]\nq = "a/b"\nr = "2q"', **JUMPS)
    assert [need.condition for need in read.requirements] == needs


def test_only_a_limit_relaxes_a_requirement_and_not_under_an_average():
    read = case("limsup[log(x)/t + avg[1/a] + m] <= 1/b", more='[define]\nm = "sup[1/sigma]"')
    eventually = {need.condition.left: need.eventually for need in read.requirements}
    assert eventually == {x: True, TIME: True, a: False, sigma: False, b: False}


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "0/0",
        "x/(a - a)",
        "0^-1",
        "log(0)",
        "log(-1)",
        "sqrt(-4)^2",
        "(-8)^(1/3)",
        "(-2)^a",
        "log(1 - pi)",
    ],
)
def test_an_undefined_value_stays_real_and_fails_a_requirement(text):
    read = case(f"{text} = {text}")
    assert not read.statements[0].left.has(sp.zoo, sp.nan, sp.I, sp.oo)
    assert any(plain_truth(need.condition) is False for need in read.requirements)


def test_abs_brings_in_no_complex_parts():
    assert not case("abs(exp(a log(x))) + abs(x^a) + abs(sqrt(x)) > 0").statements[0].left.has(sp.re, sp.im)


@pytest.mark.parametrize(
    "formula",
    [
        "9^9^9",
        "(9^999)^999",
        "(x^1000)^1000",
        "(2x)^(10^9)",
        "12^0.123456789",
        "exp(10^9 log(9) + x)",
        "exp(exp(exp(100)))",
        "2^(pi^100)",
        "1e999999999",
        "1" * 5000,
        "*".join(["10^900"] * 2000),
        "(" * 5000 + "x" + ")" * 5000,
        "-" * 5000 + "x",
        "diff[" * 12 + "exp(sin(x^a + b x))/log(x + a)" + ", x]" * 12,
        "x^" * 5000 + "x",
        r"\sqrt{" * 2000 + "x" + "}" * 2000,
        "x + " * 10000 + "x",
    ],
    ids=lambda formula: formula[:24],
)
def test_limits(formula):
    message = refusal(statement=f"{formula} > 0").message
    assert "limit" in message or "at most" in message


@pytest.mark.parametrize(("opening", "closing"), [("L[", "]"), ("jump[", ", N]")])
def test_nested_operators_cannot_blow_up(opening, closing):
    model = {"jumps": {"N": "raw"}, "equations": ["dx = x dW + x/(1 + x) dN"]}
    assert "limit" in refusal(statement=f"{opening * 40}log(x){closing * 40} > 0", **model).message


def test_definitions_cannot_blow_up():
    doubling = "\n".join(f'f{k + 1} = "sin(f{k}) + cos(f{k})"' for k in range(30))
    assert "limit of 100000 parts" in refusal(more=f'[define]\nf0 = "x"\n{doubling}').message
