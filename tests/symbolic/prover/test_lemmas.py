"""Every elementary lemma holds at random arguments that meet its needs, by mpmath through SymPy."""

import inspect
import operator
import random

import pytest
import sympy as sp

from symbolic.conditions import AllOf, Compare
from symbolic.context import Context
from symbolic.prover.algebra.lemmas import LEMMAS

NUMBERS = [
    sp.Rational(text) for text in ("0", "1", "-1", "2", "1/2", "-1/3", "3", "7/2", "1/10", "-5", "9/10")
]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
OF_NUMBERS = [
    name
    for name, lemma in LEMMAS.items()
    if {"u", "choices"} & inspect.signature(lemma.instance).parameters.keys()
]


def holds(condition):
    if not isinstance(condition, Compare):
        return (all if isinstance(condition, AllOf) else any)(map(holds, condition.parts))
    gap = condition.left.evalf(40) - condition.right.evalf(40)
    return bool(gap.is_real and RELATIONS[condition.relation](0 if abs(gap) < 1e-30 else gap, 0))


def arguments(lemma, rng):
    others = {
        "order": (2, 3),
        "is_sine": (True, False),
        "is_max": (True, False),
        "relation": ("<", "<=", ">=", ">"),
    }
    for name in list(inspect.signature(lemma.instance).parameters)[1:]:
        yield from rng.choices(others.get(name, NUMBERS), k=3 if name == "choices" else 1)


@pytest.mark.parametrize("name", OF_NUMBERS)
def test_a_lemma_is_true(name):
    rng, checked = random.Random(name), 0
    for _ in range(2000):
        instance = LEMMAS[name].instance(Context(), *arguments(LEMMAS[name], rng))
        if all(map(holds, instance.needs)):
            assert holds(instance.conclusion), instance
            checked += 1
        if checked == 40:
            return
    pytest.fail("its needs were hardly ever met")
