"""Proofs show their work in the user's symbols, use cited steps, and do not depend on earlier ones."""

import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp
from explicit_claims import result_of

from symbolic.conditions import Compare
from symbolic.printing.text import plain
from symbolic.prover.algebra.atoms import Atom


def steps_of(statement, given="", **options):
    return list(result_of(statement, given, **options).findings[0].proof.steps())


def test_a_completed_square_is_shown():
    assert any(
        "(a - 2*b*x)^2/(4*b)" in plain(step.explanation)
        for step in steps_of("a*x - b*x^2 <= a^2/(4*b)", "b > 0")
    )


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("c*x*y <= a*x^2 + b*y^2", "a, b > 0; c^2 <= 4*a*b"),
        ("x^p*y^(1 - p) <= p*x + (1 - p)*y", "0 < p < 1"),
        ("x^p - log(x) >= (1 + log(p))/p", "p > 0"),
        ("min(a, b)*(x + y) <= a*x + b*y", ""),
        ("x/(x - a) <= 1", "a <= 0"),
    ],
)
def test_what_a_step_says_its_slack_equals_is_its_slack(statement, given):
    checked = 0
    for step in steps_of(statement, given):
        formulas = [part for part in step.explanation if isinstance(part, sp.Expr)]
        assert not any(formula.has(Atom) for formula in formulas)
        if isinstance(step.statement, Compare) and step.explanation[0].endswith("equals "):
            gap = formulas[0] - step.statement.slack
            point = {name: sp.Rational(k + 2, 7) for k, name in enumerate(sorted(gap.free_symbols, key=str))}
            assert abs(gap.xreplace(point).evalf(30)) < 1e-20
            checked += 1
    assert checked


def test_cited_steps_are_added_up_with_their_weights():
    steps = steps_of(
        "a*log(1 + x) + sin(y) >= 2*a*x/(2 + x) + y - y^3/6",
        "a > 0",
        steps="log(1 + x) >= 2*x/(2 + x); sin(y) >= y - y^3/6",
    )
    assert [step.kind for step in steps].count("cited") == 2
    assert "mean value" not in {step.kind for step in steps}


def test_a_proof_is_the_same_in_a_fresh_process():
    claim = ("x^p*y < x^(p + 1) + y^(p + 1)", "p > 0")
    result_of("x^p*y <= x^(p + 1) + y^(p + 1)", "p > 0")  # fills the caches with a near twin
    steps = f"result_of(*{claim}).findings[0].proof.steps()"
    script = f"from explicit_claims import result_of; print([step.explanation for step in {steps}])"
    support = Path(__file__).parents[2] / "support"
    fresh = subprocess.run(
        [sys.executable, "-c", script], cwd=support, capture_output=True, text=True, check=True
    )
    assert fresh.stdout.strip() == str([step.explanation for step in steps_of(*claim)])
