"""Explicit claims written on one line, and put through the loader and the checker.

x, y, I are states; f, g are functions of t; gamma, delta are functions of t and z; N1 is a compensated and
N2 a raw jump measure; r12, r13, r23 correlate three noises. Other names are parameters. Lists use semicolons.
"""

import json
import re

from theorems.checker import decide_claim
from theorems.loader import parse_paper
from theorems.setting import setting_of

STATES = ("x", "y", "I")
FUNCTIONS = {"f": "f(t)", "g": "g(t)", "gamma": "gamma(t, z)", "delta": "delta(t, z)"}
CORRELATIONS = {"r12": "W1, W2", "r13": "W1, W3", "r23": "W2, W3"}
RESERVED = {
    *("exp", "log", "sqrt", "sin", "cos", "abs", "min", "max", "pi", "t", "z", "and", "or", "infinity"),
    *("L", "int", "sup", "inf", "avg", "lim", "limsup", "liminf", "diff", "N1", "N2"),
}


def _split(text):
    return [part.strip() for part in text.split(";") if part.strip()]


def paper_of(statement, given="", *, domain=None, values="", mark=None, steps="", exists=""):
    """`values` such as "f = 1 + sin(t)" make it a claim about an example; it cites the `steps`."""
    fixed = dict(map(str.strip, entry.split("=")) for entry in _split(values))
    names = list(
        dict.fromkeys([*re.findall(r"[A-Za-z]\w*", f"{statement} {given} {domain or ''} {steps}"), *fixed])
    )
    states = [name for name in STATES if name in names] or ["x"]
    others = [name for name in names if name not in {*RESERVED, *STATES, *FUNCTIONS, exists}]
    example = bool(fixed or mark)
    measures = {name: kind for name, kind in (("N1", "compensated"), ("N2", "raw")) if name in names}
    measures = measures or ({"N1": "compensated"} if mark or {"gamma", "delta", "z"} & set(names) else {})
    jumps = "".join(f" + {'gamma' if 'gamma' in names else 'z'}*x d{name}" for name in measures)
    equations = [f"d{x} = {x} dt + {x} dW1 + {x} dW2 + {x} dW3" + jumps * (x == "x") for x in states]
    pairs = ", ".join(f'"{pair}" = "{name}"' for name, pair in CORRELATIONS.items() if name in names)
    scope = [f"given = {json.dumps(_split(given))}"]
    scope += [f'example = "e"\nfor_all = {json.dumps([n for n in others if n not in fixed])}'] * example
    lines = [
        'format = 1\ntitle = "A test"\n[model]\nnoises = ["W1", "W2", "W3"]',
        f"states = {json.dumps(states)}",
        f"parameters = {json.dumps([name for name in others if name in fixed or not example])}",
        f"functions = {json.dumps([FUNCTIONS[name] for name in names if name in FUNCTIONS])}",
        f"equations = {json.dumps(equations)}",
        "jumps = { " + ", ".join(f'{name} = "{kind}"' for name, kind in measures.items()) + " }",
        f"correlation = {{ {pairs} }}",
        f"domain = {json.dumps(_split(domain))}" if domain is not None else "",
    ]
    if example:
        lines.append("[example.e]\nvalues = { " + ", ".join(f'{n} = "{v}"' for n, v in fixed.items()) + " }")
        lines.append("start = { " + ", ".join(f"{x} = 0.25" for x in states) + " }")
        lines += [f'jumps.{name} = {{ rate = 2, mark = "{mark}" }}' for name in measures]
    cited = {f"step-{k}": step for k, step in enumerate(_split(steps))}
    for name, text in {**cited, "claim": statement}.items():
        lines += [f'[[claim]]\nid = "{name}"\nstatement = {json.dumps(text)}', *scope]
    return parse_paper(
        "\n".join([*lines, f"using = {json.dumps(list(cited))}", f"exists = {json.dumps(_split(exists))}"])
    )


def result_of(statement, given="", **options):
    return decide_claim(paper_of(statement, given, **options), "claim")


def goal_of(statement, given="", **options):
    """The context of a claim, and its first statement."""
    setting = setting_of(paper_of(statement, given, **options).claim("claim").cases[0])
    return setting.context, setting.statements[0]


def rows(table):
    """Each line is `statement | given | option: value | ...`."""
    found = []
    for line in filter(None, map(str.strip, table.splitlines())):
        statement, given, *options = [*map(str.strip, line.split("|")), ""]
        found.append(
            (statement, given, {k: v.strip() for k, _, v in (o.partition(":") for o in options if o)})
        )
    return found
