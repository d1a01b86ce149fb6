"""SymPy cancels u - u. If u may be infinite or undefined, the claim must still not be proved."""

import pytest
from typed_papers import paper, table

from theorems.checker import decide_claim
from theorems.results import Verdict

MODEL = {"functions": ["c(t)"], "jumps": {"N": "raw"}, "equations": ["dx = a x dt + x dW + x dN"]}


@pytest.mark.parametrize(
    ("operand", "verdict"),
    [
        ("sup[t]", Verdict.UNKNOWN),
        ("lim[sin(t)]", Verdict.UNKNOWN),
        ("int[exp(z), N]", Verdict.UNKNOWN),
        ("limsup[x]", Verdict.UNKNOWN),
        ("E[exp(x)]", Verdict.UNKNOWN),
        ("L[abs(x - 1)]", Verdict.UNKNOWN),
        ("L[max(x, 1)]", Verdict.UNKNOWN),
        ("1/a", Verdict.UNKNOWN),
        ("1/0", Verdict.UNKNOWN),
        ("sup[c]", Verdict.PROVED),
        ("int[c, N]", Verdict.PROVED),
        ("L[sqrt(x)]", Verdict.PROVED),
    ],
)
def test_a_cancelled_operand(operand, verdict):
    loaded = paper(claim={"statement": "u - u = 0", "define": {"u": operand}}, **MODEL)
    assert decide_claim(loaded, "c").verdict is verdict


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("int[sqrt(g)^2, N1] = 1/2", Verdict.PROVED),
        ("int[sqrt(g)^2, N2] = -3", Verdict.UNKNOWN),
        ("int[g/g, N2] = 1", Verdict.PROVED),
    ],
)
def test_an_integrand_must_be_defined_at_the_marks_of_its_own_measure(statement, verdict):
    laws = {"N1": {"rate": 1, "mark": "uniform(0, 1)"}, "N2": {"rate": 1, "mark": -3}}
    loaded = paper(
        parameters=[],
        functions=["g(z)"],
        jumps={"N1": "raw", "N2": "raw"},
        equations=["dx = g x dN1 + x dN2"],
        more=table("[example.e]", {"values": {"g": "z"}, "start": {"x": 1}, "jumps": laws}),
        claim={"statement": statement, "example": "e"},
    )
    assert decide_claim(loaded, "c").verdict is verdict
