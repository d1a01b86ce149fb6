"""SymPy cancels u - u. If u may be infinite or undefined, the claim must still not be proved."""

import pytest
from typed_papers import paper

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
