from fractions import Fraction

import pytest
from commands import LOGISTIC, claim

from symbolic.errors import ItocheckError
from theorems.loader import parse_paper
from theorems.sweep.grid import parse_axis
from theorems.sweep.plan import choose_axes, choose_theorems


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a=0.1:0.3:3", ["1/10", "1/5", "3/10"]),
        (" a = -1/3 : 1e0 : 2 ", ["-1/3", "1"]),
        ("a=0.01:10:4:log", ["1/100", "1/10", "1", "10"]),
        ("a=5,1,2,2", ["1", "2", "5"]),
    ],
)
def test_values_are_exact(text, values):
    assert parse_axis(text).values == tuple(map(Fraction, values))


@pytest.mark.parametrize(
    "text",
    [
        "a",
        "=1:2:3",
        "a=1:2",
        "a=1",
        "a=2:1:3",
        "a=1:2:1",
        "a=1:2:2.5",
        "a=1:2:1e9",
        "a=0:1:3:log",
        "a=1/0,1",
        "a=x,1",
        "a=1e999999999,1",
    ],
)
def test_a_bad_axis_is_quoted(text):
    with pytest.raises(ItocheckError, match="cannot vary"):
        parse_axis(text)


def axes_of(text, *vary):
    paper = parse_paper(text)
    return [axis.text for axis in choose_axes(paper, paper.examples["calm"], vary)]


def test_axes_come_from_the_command_then_the_file_then_the_hypotheses():
    planned = LOGISTIC + '[[sweep]]\nexample = "calm"\nvary = ["b=1:2:3"]\n'
    assert axes_of(planned, "a=1,2") == ["a=1,2"]
    assert axes_of(planned) == ["b=1:2:3"]
    guessed = axes_of(LOGISTIC + claim("c", "lim[x] = 0", given=["b > 3"]))
    assert guessed == ["sigma=3/40:9/10:12", "b=1/8:3/2:12"]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["sigm=1,2"], "try sigma"),
        (["a=1,2", "a=3,4"], "two different"),
        (["a=1,2", "b=1,2", "sigma=1,2"], "two different"),
        (["a=1:2:1000", "b=1:2:1000"], "limit"),
    ],
)
def test_a_bad_grid_is_refused(vary, message):
    with pytest.raises(ItocheckError, match=message):
        axes_of(LOGISTIC, *vary)


def test_only_general_theorems_are_mapped_by_default():
    claims = claim("step", "L[x] <= a^2/b") + claim("all", "global") + claim("one", "global", example="calm")
    paper = parse_paper(LOGISTIC + claims)
    assert choose_theorems(paper, paper.examples["calm"]) == ("all",)
    assert choose_theorems(paper, paper.examples["calm"], ["step"]) == ("step",)
    with pytest.raises(ItocheckError, match="about one example"):
        choose_theorems(paper, paper.examples["calm"], ["one"])
