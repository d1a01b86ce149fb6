"""Run the command line inside the test's own process, and write small papers for it."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import pytest

from itocheck.__main__ import main

LOGISTIC = """
format = 1
title = "Logistic growth"

[model]
states = ["x"]
parameters = ["a", "b", "sigma"]
noises = ["W"]
equations = ["dx = x*(a - b*x) dt + sigma*x dW"]
assume = ["a, b, sigma > 0"]

[define]
r = "a - sigma^2/2"

[example.calm]
values = { a = 1, b = 0.5, sigma = 0.3 }
start = { x = 0.7 }
"""
TRUE, FALSE = "L[log(x)] = r - b*x", "L[log(x)] = a - b*x"


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def itocheck(*arguments):
    out, err = io.StringIO(), io.StringIO()
    argv = mock.patch.object(sys, "argv", ["itocheck", *map(str, arguments)])
    with argv, redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ending:
        main()
    return Run(ending.value.code or 0, out.getvalue(), err.getvalue())


def claim(claim_id, statement, **keys):
    fields = {"id": claim_id, "statement": statement, **keys}
    return "\n[[claim]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in fields.items())


def write_paper(path, *parts, model=LOGISTIC):
    path.write_text(model + "".join(parts), encoding="utf-8")
    return path
