"""One-line claims for the provers' tests. Names are declared by their look.

x, y, w, S, I are states; f, g, h, s, m are functions of t; gamma, delta are functions of t and z;
N1 is a compensated and N2 a raw jump measure. Any other name is a parameter, or a constant under `exists`.
"""

import json
import re

import pytest

from theorems.loader import parse_paper
from theorems.setting import setting_of

STATES = ("x", "y", "w", "S", "I")
FUNCTIONS = {**{name: f"{name}(t)" for name in "fghsm"}, "gamma": "gamma(t, z)", "delta": "delta(t, z)"}
RESERVED = {
    *("exp", "log", "sqrt", "sin", "cos", "abs", "min", "max", "pi", "t", "z", "and", "or"),
    *("L", "int", "sup", "inf", "bounded", "unbounded", "coercive", "outside_compact"),
    *("dt", "dW1", "dW2", "dN1", "dN2", "N1", "N2"),
}


def _names(*texts):
    return list(dict.fromkeys(re.findall(r"[A-Za-z]\w*", " ".join(texts))))


def _split(text):
    return [part.strip() for part in text.split(";") if part.strip()]


def posed(statement, assume="", *, exists="", domain=None, given="", equations="", rho=False):
    """The setting of a claim. Lists are written with semicolons."""
    rules = {rule[1 : rule.index(" ")]: rule for rule in _split(equations)}
    names = _names(statement, assume, exists, domain or "", given, *(r[1:] for r in rules.values()))
    states = [name for name in STATES if name in names] or ["x"]
    constants = [_names(entry)[0] for entry in _split(exists)]
    others = [name for name in names if name not in {*RESERVED, *STATES, *FUNCTIONS, *constants}]
    measures = {"N1": "compensated", "N2": "raw"}
    used = [f'{name} = "{kind}"' for name, kind in measures.items() if {name, f"d{name}"} & set(names)]
    lines = [
        'format = 1\ntitle = "A test"\n[model]',
        f"states = {json.dumps(states)}",
        f"parameters = {json.dumps(list(dict.fromkeys(others + ['rho'] * rho)))}",
        f"functions = {json.dumps([FUNCTIONS[name] for name in names if name in FUNCTIONS])}",
        f"noises = {json.dumps([name[1:] for name in names if name in ('dW1', 'dW2')])}",
        f"equations = {json.dumps([rules.get(x, f'd{x} = {x} dt') for x in states])}",
        f"assume = {json.dumps(_split(assume))}",
        f"jumps = {{ {', '.join(used)} }}" if used else "",
        'correlation = { "W1, W2" = "rho" }' if rho else "",
        f"domain = {json.dumps(_split(domain))}" if domain is not None else "",
        f'[[claim]]\nid = "claim"\nstatement = {json.dumps(statement)}',
        f"given = {json.dumps(_split(given))}\nexists = {json.dumps(_split(exists))}",
    ]
    return setting_of(parse_paper("\n".join(lines)).claim("claim").cases[0])


def case(statement, assume="", **options):
    """A row of a parametrised test."""
    label = "; ".join(filter(None, [statement, assume, *(f"{k}: {v}" for k, v in options.items())]))
    return pytest.param(statement, assume, options, id=label[:150])
