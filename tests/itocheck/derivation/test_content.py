import re
from dataclasses import replace

import pytest
import sympy as sp
from shown_papers import LOGISTIC, PAIR, checked

from itocheck.derivation import collecting
from itocheck.derivation.build import derive_function, derive_paper
from itocheck.notebook import model_html, result_html, results_html
from symbolic.errors import ItocheckError
from theorems.loader import parse_formula, parse_paper
from theorems.results import Verdict

FAMILY = """
format = 1
title = "A family"
[model]
sizes = { n = [1, 2, 3] }
indices = { i = "1..n" }
states = ["x_i"]
parameters = ["b_i"]
equations = ["dx_i = b_i*x_i dt"]
[[claim]]
id = "total"
statement = "L[sum[x_i, i]] = sum[b_i*x_i, i]"
"""


def flat(document):
    return re.sub(r"\s+", " ", document.render(width=500, ascii_only=True))


def derivation(text, *claims):
    paper, results = checked(text)
    return flat(derive_paper(paper, [result for result in results if not claims or result.claim in claims]))


def test_a_refutation_shows_both_forms_their_difference_and_the_witness():
    text = derivation(LOGISTIC, "log")
    assert "printed L[log(x)] = a - b*x true L[log(x)] = r - b*x difference left - right = -sigma^2/2" in text
    witness = text[text.index("Witness") :]
    a, b, sigma, x = (
        sp.Rational(re.search(rf"\b{n} = ([\d/]+)", witness)[1]) for n in ("a", "b", "sigma", "x")
    )
    left, right = (sp.Rational(re.search(rf"{s} side (-?[\d/]+)", witness)[1]) for s in ("left", "right"))
    assert (left, right) == (a - sigma**2 / 2 - b * x, a - b * x)
    assert "The repair is log-corrected" in text


def test_itos_formula_is_set_out_term_by_term():
    text = flat(derive_function(checked(PAIR)[0], "x1*x2*exp(t)"))
    for line in (
        "dV/dx1 = x2*exp(t)",
        "d^2V/dx1 dx2 = exp(t)",
        "time V",
        "cross -rho*sigma1*sigma2*V",
        "jumps int[delta, N2]*V",
        "sigma1*V dB1 - sigma2*V dB2",
    ):
        assert line in text
    assert "diffusion" not in text


@pytest.mark.parametrize("function", ["log(x1) + x2^2", "(x1 + x2)^3", "x1^h*x2^c", "log(x1 + x2)", "1/x1"])
def test_the_collected_form_is_the_generator(function):
    """Against the generator of the same model, written out by hand and differentiated numerically."""
    paper, _ = checked(PAIR)
    document = derive_function(paper, function)
    printed = re.search(r"collected: L\[.*?\] = (.*?) The Brownian", flat(document))[1]
    shown = parse_formula(paper, re.sub(r"\bV\b", f"({function})", printed)).function
    values = {"a": 1.3, "b": 0.7, "c": 0.4, "h": 1.9, "beta": 2.2, "sigma1": 0.6, "sigma2": 0.8}
    values |= {"rho": -0.3, "gamma": 0.25, "delta": -0.4}
    a, b, c, h, beta, sigma1, sigma2, rho, gamma, delta = values.values()
    mass, x, y, d = {"N1": 2.0, "N2": 0.5}, 1.7, 0.9, 1e-4

    def value(formula, x, y):
        formula = formula.replace(
            lambda n: hasattr(n, "measure") and n.args, lambda n: n.operand * mass[n.measure]
        )
        known = values | {"x1": x, "x2": y}
        return float(formula.xreplace({name: known[name.name] for name in formula.free_symbols}))

    def v(x, y):
        return value(parse_formula(paper, function).function, x, y)

    vx, vy = (v(x + d, y) - v(x - d, y)) / (2 * d), (v(x, y + d) - v(x, y - d)) / (2 * d)
    vxx, vyy = ((v(x + i, y + j) - 2 * v(x, y) + v(x - i, y - j)) / d**2 for i, j in ((d, 0), (0, d)))
    vxy = (v(x + d, y + d) - v(x + d, y - d) - v(x - d, y + d) + v(x - d, y - d)) / (4 * d * d)
    expected = x * (a - b * x - c * y / (beta + y)) * vx + y * (h - y) * vy
    expected += ((sigma1 * x) ** 2 * vxx + (sigma2 * y) ** 2 * vyy) / 2 - rho * sigma1 * sigma2 * x * y * vxy
    expected += mass["N1"] * (v(x + gamma * x, y) - v(x, y) - gamma * x * vx)
    expected += mass["N2"] * (v(x, y + delta * y) - v(x, y))
    assert value(shown, x, y) == pytest.approx(expected, abs=1e-5)


def test_a_tidy_form_that_is_not_equal_is_never_shown(monkeypatch):
    monkeypatch.setattr(collecting.Tidier, "_collections", lambda self, formula: [sp.Integer(7)])
    assert "L[log(x)] = r - b*x" in flat(derive_function(checked(LOGISTIC)[0], "log(x)"))


def test_a_bound_says_which_term_beats_which():
    assert re.search(r"The term .*x\^p is outgrown by -b\*p\*x\^\(1 \+ p\)", derivation(LOGISTIC, "power"))


def test_a_theorem_shows_its_function_and_its_rule():
    text = derivation(LOGISTIC, "global")
    assert "V = x - 1 - log(x)" in text
    assert "L[V] = (a + b)*x - r - b*x^2" in text
    assert "Rule: Khasminskii's test" in text
    assert "The rules that these proofs trust" in text


def test_a_constant_of_a_proof_does_not_take_a_name_of_the_paper():
    text = derivation(LOGISTIC, "global")
    assert "C_star*V" in text
    assert "C = a^2" not in text


def test_steps_cite_only_earlier_steps():
    paper, results = checked(LOGISTIC)
    text = derive_paper(paper, results[-1:]).render(width=2000)
    steps = re.findall(r"^  \((\d+)\) (.*)", text, re.M)
    assert [int(number) for number, _ in steps] == list(range(1, len(steps) + 1))
    cited = [(int(k), int(number)) for number, line in steps for k in re.findall(r" \((\d+)\)", line)]
    assert cited
    assert all(k < number for k, number in cited)


def test_what_was_shown_before_is_referred_to():
    text = derivation(LOGISTIC)
    assert "As worked out under log:" in text
    assert re.search(r"This is step \(\d+\) of global", text)
    assert "This is step" not in derivation(LOGISTIC, "mean")


def test_no_internal_name_appears():
    assert not re.search(
        r"Dummy|\b_\w|@|mask|\*\*|Generator|JumpIntegral", derivation(LOGISTIC) + derivation(PAIR)
    )


def test_a_claim_without_a_proof_shows_none():
    paper, results = checked(LOGISTIC)
    result = replace(results[-1], verdict=Verdict.UNKNOWN, findings=(), reason="It timed out.", rests_on=())
    text = flat(derive_paper(paper, [result]))
    assert "Unknown. It timed out." in text
    assert "This claim fails the run" in text
    assert "Proof" not in text


def test_a_family_is_shown_for_two_species_and_names_the_sizes_covered():
    text = derivation(FAMILY)
    assert "dx_2 = b_2*x_2 dt" in text
    assert "x_3" not in text
    assert "Proved for n = 1, 2, 3." in text


def test_a_function_with_a_corner_gets_a_caution():
    paper = checked(LOGISTIC)[0]
    assert "Caution" in flat(derive_function(paper, "log(x - 1)"))
    assert "Caution" not in flat(derive_function(paper, "log(x + 1)"))


def test_a_function_without_a_derivative_is_an_error():
    with pytest.raises(ItocheckError, match="no derivative"):
        derive_function(checked(PAIR)[0], "a*x1")


def test_stratonovich_input_is_shown_in_itos_form():
    paper = parse_paper(LOGISTIC.replace("[model]", '[model]\ncalculus = "stratonovich"'))
    assert re.search(r"In Ito's, the equations are: dx = .*sigma\^2\*x/2", flat(derive_function(paper, "x")))


def test_jupyter_gets_typeset_mathematics():
    paper, results = checked(LOGISTIC)
    pages = [model_html(paper), model_html(paper.models[0]), result_html(paper, results[0])]
    pages += [results_html(paper, results), derive_paper(paper, results)._repr_html_()]
    assert all("<mi>σ</mi>" in page and "<style>" in page for page in pages)
    assert 'class="verdict refuted"' in pages[2]
    assert "Witness: " in pages[2]


def test_two_names_never_look_the_same():
    paper, results = checked(FAMILY.replace("[[claim]]", '[define]\nb2 = "sum[b_i*x_i, i]"\n[[claim]]'))
    assert "b2 = b₁x₁ + b₂x₂" in derive_paper(paper, results).render()


def test_a_variance_is_multiplied_into_the_second_derivative():
    text = flat(derive_function(checked(LOGISTIC)[0], "x^a - log(x)"))
    assert "diffusion sigma^2*(1 + a*(a - 1)*x^a)/2" in text
