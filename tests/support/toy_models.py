"""Small models for the simulator's tests, written as a user would write them."""

import json
import re

import numpy as np

from numeric.ensemble import simulate
from theorems.loader import parse_formula, parse_paper


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    return json.dumps(value)


class Toy:
    """The noises are the W, W1, W2, ... of the equations. `laws` go to the example, `keys` to the model."""

    def __init__(self, equations, start, values=None, laws=None, **keys):
        equations, values = [equations] if isinstance(equations, str) else equations, values or {}
        functions = [name.split("(")[0] for name in keys.get("functions", [])]
        model = {
            "states": list(start),
            "parameters": [name for name in values if name not in functions],
            "noises": sorted(set(re.findall(r"d(W\d*)", " ".join(equations)))),
            "equations": equations,
        }
        example = {"values": values, "start": start} | ({"jumps": laws} if laws else {})
        lines = [
            "format = 1",
            'title = "Toy"',
            "[model]",
            *(f"{k} = {_toml(v)}" for k, v in (model | keys).items()),
        ]
        lines += ["[example.toy]", *(f"{k} = {_toml(v)}" for k, v in example.items())]
        self.paper = parse_paper("\n".join(lines))
        self.model, self.example = self.paper.models[0], self.paper.examples["toy"]

    def __getitem__(self, text):
        return parse_formula(self.paper, text).function

    def run(self, integrands=(), maxima=(), **settings):
        formulas = {"integrands": [self[f] for f in integrands], "maxima": [self[f] for f in maxima]}
        return simulate(self.model, self.example, **formulas, **settings)

    def final(self, text, **settings):
        """A formula on every path at the horizon. No path may be lost."""
        ensemble = self.run(**settings)
        assert ensemble.failures == {}
        return ensemble.values(self[text])[-1]


def assert_mean(samples, expected, bias=0.0):
    """Within four standard errors, plus a stated allowance for a known bias."""
    mean, stderr = np.mean(samples), np.std(samples, ddof=1) / np.sqrt(len(samples))
    assert abs(mean - expected) <= 4 * stderr + bias, f"{mean} +- {stderr}, expected {expected}"
