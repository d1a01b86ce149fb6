import re
from xml.etree import ElementTree

import pytest
import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Average, Generator, LimSup, integral
from symbolic.printing.breaking import columns, lines, width, wrap_formula
from symbolic.printing.glyphs import Row, typeset
from symbolic.printing.latex import inline_latex, latex_lines
from symbolic.printing.layout import Notation
from symbolic.printing.mathml import mathml
from symbolic.printing.text import ascii_text
from symbolic.printing.unicode import unicode_text
from symbolic.symbols import MARK, symbol

x, p, sigma = symbol("x"), symbol("p"), symbol("sigma1")
layout = Notation(states=(x,)).layout
TERMS = sum(symbol(f"a{k}") * x**k for k in range(1, 25))
OTHERS = sum(symbol(f"b{k}") * x**k for k in range(1, 25))
LONG = {
    "sum": TERMS,
    "fraction": TERMS / (1 + x),
    "long denominator": TERMS / OTHERS,
    "power": TERMS**p,
    "root": sp.sqrt(TERMS),
    "product": sp.Mul(*(symbol(f"a{k}") + x for k in range(1, 25))),
    "integral": integral(MARK * TERMS, "N1"),
    "nested": compare(sp.log(1 + sp.Max(TERMS, OTHERS)), "<=", LimSup(Average(TERMS))),
}


@pytest.mark.parametrize(
    ("item", "latex"),
    [
        (sigma**2 / 2, r"\frac{\sigma_{1}^{2}}{2}"),
        (p * (p - 1) * x**p / 2, r"\frac{1}{2}p(p - 1)x^{p}"),
        (Generator(sp.log(x)), r"\mathcal{L}[\mathrm{log}(x)]"),
        (compare(LimSup(Average(x)), "<=", 1), r"\limsup_{t\to \infty}\thinspace \langle x\rangle_{t} \le 1"),
        (integral(MARK**2, "N1"), r"\int z^{2}\thinspace \Pi_{1}(\mathrm{d}z)"),
        (symbol("rho13_bar") ** sp.Rational(3, 2), r"\bar{\rho}_{13}^{3/2}"),
        (symbol("x_star") ** 2, r"(x^{\ast})^{2}"),
        (symbol("_odd"), r"\mathit{\_odd}"),
    ],
)
def test_latex(item, latex):
    assert inline_latex(layout(item)) == latex


def test_mathml():
    assert mathml(layout(compare(sigma**2 / x, "<", 1))) == (
        "<math><mrow><mfrac><msubsup><mi>σ</mi><mn>1</mn><mn>2</mn></msubsup><mi>x</mi></mfrac>"
        '<mo form="infix">&lt;</mo><mn>1</mn></mrow></math>'
    )


@pytest.mark.parametrize("name", LONG)
def test_a_broken_display_fits_and_loses_nothing(name):
    box = layout(LONG[name])
    broken = lines(typeset(box), 30)
    assert len(broken) > 1
    assert max(sum(width(Row(piece.items)) for piece in line) for line in broken) <= 30
    source = latex_lines(box, 30)
    assert all(line.count("{") == line.count("}") for line in source)
    assert all(line.count(r"\left") == line.count(r"\right") for line in source)
    assert "".join(source).count("(") == "".join(source).count(")")
    assert re.findall(r"[ab]_\{\d+\}", "".join(source)) == re.findall(r"[ab]_\{\d+\}", inline_latex(box))


def test_a_line_that_starts_with_a_factor_says_so():
    assert all(line.startswith(r"\times") for line in latex_lines(layout(LONG["product"]), 30)[1:])


def test_a_broken_fraction_keeps_its_numerator_together():
    source = "".join(latex_lines(layout(LONG["long denominator"]), 30))
    assert re.fullmatch(r"\\bigl\(a_.*\\bigr\)(\\times )?\\bigl\(b_.*\\bigr\)\^\{-1\}", source)


@pytest.mark.parametrize("name", LONG)
def test_broken_mathml_is_well_formed(name):
    page = ElementTree.fromstring(f"<p>{mathml(layout(LONG[name]), display=True).replace('<wbr>', '')}</p>")
    assert len(page.findall(".//math")) > 10
    assert all(len(node) == 2 for tag in ("mfrac", "msub", "msup") for node in page.iter(tag))


@pytest.mark.parametrize("render", [ascii_text, unicode_text])
@pytest.mark.parametrize("name", LONG)
def test_wrapped_text_fits_and_loses_nothing(name, render):
    text = render(layout(LONG[name]))
    wrapped = wrap_formula(text, 40, 38)
    assert columns(wrapped[0]) <= 40
    assert max(map(columns, wrapped[1:])) <= 38
    assert "".join(wrapped).replace(" ", "") == text.replace(" ", "")


def test_text_breaks_at_the_outermost_sign():
    assert wrap_formula("x*(a + b + c) - y*(d + e + f)", 24, 24) == ["x*(a + b + c)", "- y*(d + e + f)"]
