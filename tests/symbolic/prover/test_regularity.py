"""Finiteness, smoothness and Lipschitz bounds are granted where they hold, and refused where they fail."""

import pytest
from explicit_claims import goal_of

from symbolic.proof import Proof
from symbolic.prover.definedness import prove_lipschitz, prove_smooth, prove_well_formed
from symbolic.prover.finiteness import is_bounded, is_bounded_away
from symbolic.prover.signs import sign


def formula_of(text, given, **options):
    context, statement = goal_of(f"{text} > 0", given, **options)
    return context, statement.left


@pytest.mark.parametrize(
    ("text", "given", "bounded", "away"),
    [
        ("f", "f > 0", True, False),
        ("1/f", "f > 0", False, True),
        ("x/(f + g*x)", "inf[f] > 0; g >= 0", True, True),
        ("log(1 + gamma)", "gamma > -1", False, False),
        ("(1 + gamma)^p", "gamma >= c; c > -1", True, True),
        ("exp(-t)", "", True, False),
        ("1 + t", "", False, True),
        ("2 + sin(t)", "", True, True),
        ("1 + z", "-1 < z < a", True, False),
    ],
)
def test_bounds_over_time_and_marks(text, given, bounded, away):
    context, formula = formula_of(text, given)
    assert (is_bounded(context, formula), is_bounded_away(context, formula)) == (bounded, away)


@pytest.mark.parametrize(
    ("text", "given", "domain", "defined", "lipschitz", "smooth"),
    [
        ("x^p - log(x)", "", None, True, True, True),
        ("sqrt(x)", "", "x >= 0", True, False, False),
        ("x^(3/2)", "", "x >= 0", True, True, False),
        ("abs(x)", "", "", True, True, False),
        ("sqrt(1 + x^2)", "", "", True, True, True),
        ("max(x, 1)", "", None, True, True, False),
        ("x*max(a, 1)", "", None, True, True, True),
        ("f*x", "", None, True, True, False),
        ("sqrt(t)*x", "", None, True, True, False),
        ("x/a", "", None, False, False, False),
        ("1/(x + a)", "a > -1", None, False, False, False),
        ("sqrt((x - 1)^2 + gamma)", "gamma > 0", None, True, False, False),
        ("x/(x + gamma)", "gamma > 0", None, True, True, False),
    ],
)
def test_regularity(text, given, domain, defined, lipschitz, smooth):
    context, formula = formula_of(text, given, domain=domain)
    found = [
        isinstance(check(context, formula), Proof)
        for check in (prove_well_formed, prove_lipschitz, prove_smooth)
    ]
    assert found == [defined, lipschitz, smooth]


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        ("1 - exp(-x)", "", "positive nonnegative nonzero"),
        ("inf[f]", "f > 0", "nonnegative"),
        ("p*(p - 1)", "0 < p < 1", "negative nonpositive nonzero"),
        ("a - b", "a = b", "nonnegative nonpositive zero"),
        ("log(x)", "", ""),
    ],
)
def test_signs(text, given, expected):
    known = sign(*formula_of(text, given))
    names = ("positive", "negative", "nonnegative", "nonpositive", "nonzero", "zero")
    assert " ".join(name for name in names if getattr(known, name)) == expected
