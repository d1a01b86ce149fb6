"""The kernel refuses every step that does not follow, whoever offers it."""

import pickle
from dataclasses import replace

import pytest
import sympy as sp

from symbolic import proof as kernel
from symbolic.conditions import AllOf, AnyOf, compare
from symbolic.context import Context
from symbolic.operators import Inf, Sup
from symbolic.prover.algebra.signed import Algebra, InvalidStep, Signed
from symbolic.prover.explicit import prove
from symbolic.prover.mean_value import MeanValue
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, symbol

x, a = symbol("x"), symbol("a")
f, gamma = FunctionOfTime("f", real=True), FunctionOfMark("gamma", real=True)
POSITIVE = Context(states=(x,), domain=(compare(x, ">", 0),))


def test_a_proof_or_a_sign_cannot_be_forged():
    with pytest.raises(InvalidStep):
        kernel.Proof(object(), compare(0, ">", 1), "algebra", ())
    with pytest.raises((ValueError, TypeError)):
        replace(prove(POSITIVE, compare(x, ">", 0)), statement=compare(x, "<", 0))
    algebra = Algebra(POSITIVE, [compare(x, ">", 0)])
    with pytest.raises(InvalidStep):
        Signed(object(), algebra, -algebra.ring.one, ">", "evident")


def test_only_what_the_context_says_can_be_assumed():
    assert kernel.by_assumption(POSITIVE, compare(x, ">", 0)).kind == "assumption"
    with pytest.raises(InvalidStep):
        kernel.by_assumption(POSITIVE, compare(x, ">", 1))


def test_a_lemma_needs_its_side_conditions_in_the_same_context():
    elsewhere = prove(POSITIVE.assuming(compare(a, ">", 0)), compare(a, ">", 0))
    for needs in ([], [prove(POSITIVE, compare(x, ">", 0))], [elsewhere]):
        with pytest.raises(InvalidStep):
            kernel.by_lemma(POSITIVE, "log_tangent", (a,), *needs)


def test_a_square_proves_neither_a_strict_goal_nor_another_polynomial():
    goals = [compare(a**2, ">=", 0), compare(a**2, ">", 0), compare(a**2, ">=", 1)]
    algebra = Algebra(POSITIVE, goals)
    square, one = algebra.square(algebra.ring.flint.gen(0)), algebra.constant(algebra.ring.one)
    assert kernel.by_algebra(goals[0], square, one, ()).statement == goals[0]
    for goal in goals[1:]:
        with pytest.raises(InvalidStep):
            kernel.by_algebra(goal, square, one, ())
    with pytest.raises(InvalidStep):
        algebra.quotient(square, square)


def test_z3_may_not_divide_by_zero():
    context = POSITIVE.assuming(compare(a, ">=", 0))
    facts = [kernel.by_assumption(context, compare(a, ">=", 0))]
    assert kernel.by_solver(context, compare(1 / a, ">=", 0), facts, 100_000, ()) is None
    assert kernel.by_solver(context, compare(1 / (1 + a), ">", 0), facts, 100_000, ())


def test_a_bound_at_one_moment_says_nothing_of_the_supremum():
    context = POSITIVE.assuming(compare(f, "<=", x))
    with pytest.raises(InvalidStep):
        kernel.by_extremum(context, Sup(f), x, prove(context, compare(f, "<=", x)))


def test_a_strict_bound_does_not_pass_to_the_infimum():
    context = POSITIVE.assuming(compare(f, ">", 0))
    assert kernel.by_extremum(context, Inf(f), sp.S.Zero, prove(context, compare(f, ">=", 0)))
    with pytest.raises(InvalidStep):
        kernel.by_extremum(context, Inf(f), sp.S.Zero, prove(context, compare(f, ">", 0)))
    with pytest.raises(InvalidStep):
        kernel.by_extremum(
            POSITIVE, Inf(sp.exp(-TIME)), sp.S.Zero, prove(POSITIVE, compare(sp.exp(-TIME), ">", 0))
        )


def test_only_an_integrable_formula_is_integrated():
    def integrated(square):
        return kernel.by_integration(
            POSITIVE, [(sp.S.One, square)], "N", prove(POSITIVE, compare(square, ">=", 0))
        )

    assert integrated(gamma**2)
    assert integrated(MARK**2) is None


def test_every_part_and_every_case_needs_its_proof():
    either = AnyOf((compare(a, ">", 1), compare(a, "<", -1)))
    context, goal = POSITIVE.assuming(either), compare(a, ">", 0)
    first = prove(context.assuming(either.parts[0]), goal)
    with pytest.raises(InvalidStep):
        kernel.by_cases(context, goal, kernel.by_assumption(context, either), [first, first])
    with pytest.raises(InvalidStep):
        kernel.by_conjunction(context, AllOf((goal,)), [first])


def test_the_links_of_a_chain_must_add_up():
    one, step, nothing = (prove(POSITIVE, compare(side, ">=", 0)) for side in (1, x, 0))
    assert kernel.by_combination(POSITIVE, compare(x + 1, ">=", 1), [(one, step)], nothing)
    for goal in (compare(x, ">=", 1), compare(x, ">", 0)):
        with pytest.raises(InvalidStep):
            kernel.by_combination(POSITIVE, goal, [(one, step)], nothing)


def test_a_certificate_is_checked_and_must_come_from_trusted_code():
    unproved = MeanValue(POSITIVE, compare(sp.log(x), ">=", 0), x, sp.S.One, sp.Dummy(real=True), (1, -1))
    assert kernel.by_certificate(unproved, ()) is None

    class Homemade(MeanValue):
        def holds(self):
            return True

    with pytest.raises(InvalidStep):
        kernel.by_certificate(Homemade(**vars(unproved)), ())


def test_a_proof_survives_the_trip_from_a_worker():
    goal = compare(sp.log(x), "<=", x - 1)
    assert pickle.loads(pickle.dumps(prove(POSITIVE, goal))).shows(POSITIVE, goal)
