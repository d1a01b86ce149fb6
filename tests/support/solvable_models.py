"""Small papers whose long run is known in closed form, for the statistical tests and the strategies."""

import json
import re

from theorems.loader import parse_paper
from theorems.trials.run import simulate_case

LOGISTIC = "dx = x*(a - b*x) dt + s*x dW"


def paper_of(equations, statement, values=None, start=None, model="", example="", **claim):
    """One claim, "c". With `values` it is about that example; otherwise about all values."""
    equations = [equations] if isinstance(equations, str) else equations
    states = [equation[1] for equation in equations]
    text = " ".join(equations)
    functions = re.findall(r"(\w+)\(t", model)
    names = set(re.findall(r"\b[a-z]\w*\b(?!\()", text)) - {*states, *functions, "t", "z", "pi"}
    lines = [
        'format = 1\ntitle = "test"\n[model]',
        f"states = {json.dumps(states)}",
        f"parameters = {json.dumps(sorted(n for n in names if not re.fullmatch('d[txyWBN]', n)))}",
        f"noises = {json.dumps([noise for noise in 'WB' if f'd{noise}' in text])}",
        f"equations = {json.dumps(equations)}",
        model,
    ]
    if values is not None:
        lines += ["[example.e]", f"values = {_table(values)}", example]
        lines.append(f"start = {_table(start or dict.fromkeys(states, 0.7))}")
        claim.setdefault("example", "e")
    lines += ['[[claim]]\nid = "c"', f"statement = {json.dumps(statement)}"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in claim.items() if value is not None]
    return parse_paper("\n".join(lines))


def simulated(*arguments, seed=0, **keys):
    paper = paper_of(*arguments, **keys)
    return simulate_case(paper, paper.claims[0].cases[0], seed)


def _table(values):
    return "{ " + ", ".join(f"{name} = {json.dumps(value)}" for name, value in values.items()) + " }"
