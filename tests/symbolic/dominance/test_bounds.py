"""The functions on which the theorem rules stand."""

import pickle
from dataclasses import replace

import pytest
import sympy as sp
from posed_claims import posed

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.printing.text import plain
from symbolic.prover import bounds
from symbolic.prover.dominance.citing import Step, majorant
from symbolic.symbols import symbol

x, c, K = map(symbol, "xcK")
LOGISTIC = "dx = x*(a - b*x) dt + sigma*x dW1"


def goal(text, assume="", **options):
    setting = posed(f"bounded[{text}]", assume, **options)
    return setting.context, setting.statements[0].formula


@pytest.mark.parametrize(
    ("text", "assume", "expected"),
    [
        ("x + 1/x", "", True),
        ("1 + x - log(x)", "", True),
        ("g + x^2", "inf[g] > 0", True),
        ("2 + sin(t)", "", True),
        ("x", "", False),
        ("x - 1 - log(x)", "", False),
        ("g + x^2", "g > 0", False),
        ("exp(-t)", "", False),
        ("1/(1 + x)", "", False),
    ],
)
def test_uniformly_positive_means_a_positive_infimum(text, assume, expected):
    assert bool(bounds.prove_uniformly_positive(*goal(text, assume), Effort.QUICK)) is expected


@pytest.mark.parametrize(("threshold", "expected"), [("2*a > sigma^2", True), ("2*a >= sigma^2", False)])
def test_negative_at_the_edge_needs_a_strict_threshold(threshold, expected):
    context, formula = goal("L[x - log(x)]", f"b > 0; {threshold}", equations=LOGISTIC)
    assert bool(bounds.prove_negative_at_edge(context, formula, Effort.QUICK)) is expected


@pytest.mark.parametrize(("level", "expected"), [(-1, True), (-3, False)])
def test_outside_a_compact_set_the_limit_at_zero_counts(level, expected):
    context, formula = goal("-2 + 5*x - x^2")
    assert bool(bounds.prove_outside_compact(context, compare(formula, "<=", level))) is expected


def test_coercive_depends_on_the_domain():
    assert bounds.prove_coercive(*goal("x^2", domain=""))
    assert not bounds.prove_coercive(*goal("x^2"))


def test_a_small_rate_wins_a_tie_but_not_a_race():
    context, formula = goal("a - b*x", "b > 0")
    positive = [compare(c, ">", 0)]
    assert bounds.prove_exists(context, formula + c * x - K, [c, K], positive, Effort.QUICK)
    assert not bounds.prove_exists(context, formula + c * x**2 - K, [c, K], positive, Effort.QUICK)


def test_unbounded_is_for_all_values_and_growth_for_some():
    context, formula = goal("a*x - 1", "a >= 0")
    witness = bounds.find_growth(context, formula)
    assert not bounds.prove_unbounded(context, formula)
    assert sp.limit(formula.xreplace(dict(witness.values)), witness.curve, sp.oo) == sp.oo
    assert bounds.prove_unbounded(*goal("a*x - 1", "a > 0"))


def test_no_growth_is_found_where_the_formula_is_undefined():
    assert bounds.find_growth(*goal("x + sqrt(1 - x)")) is None


def test_a_cited_step_serves_as_a_majorant():
    context, formula = goal("x^(2 + sin(x))/(1 + x^3) + x")
    wild = formula - x
    cited = replace(context, lemmas=(compare(wild, "<=", 1),))
    assert bounds.prove_bounded_above(cited, 3 * wild + x - x**2)
    assert not bounds.prove_bounded_above(cited, formula)


def test_a_cited_step_is_not_turned_round_or_made_up():
    context, _ = goal("x")
    lemma = compare(x**2, "<=", 1 + x**3)
    cited = replace(context, lemmas=(lemma,))
    assert majorant(cited, 2 * x**2, Step(lemma, None)) == 2 + 2 * x**3
    assert majorant(cited, -2 * x**2, Step(lemma, None)) is None
    assert majorant(cited, x, Step(lemma, -sp.S.One)) is None
    assert majorant(context, x, Step(lemma, sp.S.One)) is None


def test_a_long_constant_keeps_its_sign_under_a_short_name():
    long = " + ".join(f"a{k}^2*b^2" for k in range(12))
    assert bounds.prove_bounded_above(*goal(f"x - (1 + {long})*x^2"))
    assert not bounds.prove_bounded_above(*goal(f"x - ({long})*x^2"), Effort.QUICK)


def test_the_proof_names_the_winner_and_the_reason():
    proof = bounds.prove_bounded_above(*goal("f*x - g*x^2 - 1/x", "inf[g] > 0"))
    text = plain(pickle.loads(pickle.dumps(proof)).explanation)
    assert "f*x is outgrown by -g*x^2" in text
    assert "inf[g] > 0" in text
    assert "1/x" not in text


def test_a_proof_on_an_interval_speaks_of_the_users_state():
    proof = bounds.prove_bounded_above(*goal("1/(N - I) - 1/(N - I)^2", "N > 0", domain="0 < I < N"))
    assert "1/(N - I) is outgrown by -1/(N - I)^2" in plain(proof.explanation)
