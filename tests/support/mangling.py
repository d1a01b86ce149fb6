"""Random damage to paper files, for the fuzz test and the fuzz benchmark."""

import random
import re
from pathlib import Path

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, sides
from theorems.loader import PaperError, load_paper

FAMILY = """\
[model]
sizes = { n = [1, 2] }
indices = { i = "1..n", j = "1..n" }
states = ["x_i", "y"]
parameters = ["b_i", "a_ij", "m", "rho"]
functions = ["g(t, z)"]
noises = ["W_i", "B"]
jumps = { N = "raw" }
calculus = "stratonovich"
correlation = { "W_i, B" = "rho" }
equations = ['dx_i = x_i(F_i dt + b_i dW_i)', 'dy = y(1 - e^{-x_1/y^m}) dt + y dB + g y dN']
assume = ["0 < m < 1", "a_ij >= 0 for i != j", "g > -1"]
domain = ["x_i > 0", "0 < y"]
[define]
F_i = 'b_i + \\sum_{j=1}^n a_{ij} x_j'
[conditions]
H = ["b_i > 0", "m ∈ (0, 1]"]
[example.e]
sizes = { n = 2 }
values = { b_i = 1, a_ij = 0.5, m = "1/2", rho = 0, g = 0.5 }
start = { x_i = 1, y = 2 }
jumps.N = { rate = 1, mark = "uniform(0, 1)" }
[[claim]]
id = "one"
for_all = ["p > 0"]
exists = ["K", "0 < c < 1"]
given = ["H"]
absent = ["y"]
lyapunov = ["sum[x_i^p, i]"]
statement = "L[x_i^p + y] <= K - c*|x_i| and liminf[P[x_i > c]] > 0"
[[claim]]
id = "two"
using = ["one"]
example = "e"
define = { V = "log(y) + max[b_i, i]" }
statement = "jump[V, N] = diff[V, y] + int[g, N] and permanent[y] and H"
[[omitted]]
id = "three"
reason = "none"
"""
_PIECES = r"""
x y a b t z e n i j x_i x_{i+1} a_ij W N N1 dt dW dN dx dz d pi infinity 0 1 2 -1 0.5 1e9 9^9 1/0 (0) (t) (t-)
+ - * / ^ ** = < <= != > , . _ | ( ) [ ] { } ' " # \ .. and or for true [] {} [[claim]] [model] global
L[ E[ P[ avg[ sup[ lim[ int[ sum[ max[ diff[ jump[ noise[ permanent[ bounded[ outside_compact[
log( sqrt( exp( abs( min( ln \frac \sqrt \sqrt[ \sum_ \int \nu(dz) \left| \right) \hat \mathbb \in \to \lim_
σ ₁ ² ⁻ ½ − ≤ ∈ √ ∫ ∞ ℒ “ ” ٣ ① ǅ
"""
PIECES = [*_PIECES.split(), " ", "\n", "\t", "\0", "\u0302", "\ufeff"]
_TOKEN = re.compile(r"\w+|\s+|.", re.DOTALL)


def seeds():
    examples = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
    return [path.read_text(encoding="utf-8") for path in examples] + [FAMILY] * len(examples)


def mangled(text: str, rng: random.Random) -> bytes:
    """Mostly inside one string, so that the damage gets past TOML."""
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        if rng.random() < 0.1:
            lines = text.split("\n")
            lines[rng.randrange(len(lines))] = rng.choice(["", rng.choice(lines)])
            text = "\n".join(lines)
            continue
        strings = [found.span() for found in re.finditer(r""""[^"\n]*"|'[^'\n]*'""", text)]
        inside = strings and rng.random() < 0.85
        start, end = rng.choice(strings) if inside else (0, len(text))
        tokens = _TOKEN.findall(text[start + 1 : end - 1] if inside else text)
        at = rng.randint(0, len(tokens))
        added = [
            rng.choice(PIECES if rng.random() < 0.7 else tokens or PIECES) for _ in range(rng.randrange(4))
        ]
        tokens[at : at + rng.choice([0, 1, 1, 2, 5])] = added
        text = f"{text[:start]}'{''.join(tokens)}'{text[end:]}" if inside else "".join(tokens)
    data = text.encode(rng.choice(["utf-8"] * 30 + ["utf-16", "cp1252"]), "replace")
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.02 else data


def loads_cleanly(path: Path) -> bool:
    """True for a paper of real formulas, false for a clean report. Anything else raises."""
    try:
        paper = load_paper(path)
    except PaperError as error:
        assert str(error).startswith(str(path))
        return False
    formulas = [formula for model in paper.models for formula in model.coefficients]
    for claim in paper.claims:
        assert claim.cases
        conditions = (
            s for case in claim.cases for s in case.statements if isinstance(s, Compare | AllOf | AnyOf)
        )
        formulas += [side for condition in conditions for side in sides(condition)]
    assert not any(formula.has(sp.I, sp.zoo, sp.nan, sp.Float) for formula in formulas)
    return True
