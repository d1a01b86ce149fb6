"""The quick part of benchmarks/soundness.py, and proof that its oracle can object."""

import random
from contextlib import suppress

import pytest
from arb_oracle import fault_in_bound, fault_in_curve, fault_in_proof, fault_in_witness
from soundness_cases import SHARP, Trial, judged, trial

from symbolic.errors import ItocheckError


def test_no_verdict_is_false():
    verdicts = []
    for index in range(150):
        with suppress(ItocheckError):  # the loader refuses what is undefined everywhere
            verdict, fault = judged(case := trial(0, index))
            assert fault is None, (case, verdict)
            verdicts.append(verdict)
    assert min(verdicts.count("proved"), verdicts.count("refuted")) >= 40


@pytest.mark.parametrize(("statement", "given"), [row[:2] for row in SHARP])
def test_the_claims_that_get_broken_are_proved_as_they_stand(statement, given):
    conditions = tuple(condition.strip() for condition in given.split(";") if condition)
    assert judged(Trial("sharp", statement, conditions)) == ("proved", None)


def test_the_oracle_objects_to_false_verdicts():
    rng = random.Random(0)
    assert "false" in fault_in_proof(rng, "1 + log(x) + 0.000000000001 <= x", ["x > 0"])
    assert "false" in fault_in_proof(rng, "sup[f] <= f", [])
    assert "undefined" in fault_in_proof(rng, "a/a = 1", [])
    assert "grows" in fault_in_bound(rng, "log(x) - y", ["x > 0", "y > 0"])
    assert "condition" in fault_in_witness("a <= 1", ["a < 2"], {"a": "2"})
    assert "not false" in fault_in_witness("a <= 1/3", [], {"a": "1/3"})
    assert "not grow" in fault_in_curve("x/(1 + x)", [], {"x": "s"}, "s")
