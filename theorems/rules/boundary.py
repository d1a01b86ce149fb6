"""What the growth rate at 0 says about the law of a population."""

from functools import lru_cache

import sympy as sp

from symbolic.conditions import compare
from symbolic.operators import Expectation, Generator
from symbolic.proof import Proof
from theorems.rules.catalogue import CRITICAL, SMALL_MOMENT
from theorems.rules.floors import small_powers, uniformly_positive
from theorems.rules.goals import Goal, Strength
from theorems.rules.search.shapes import without
from theorems.rules.system import SMALL, Premises, System, all_of, first

EXPONENT = sp.Dummy("theta", real=True)


@lru_cache(maxsize=256)
def small_negative_moment(system: System, base: sp.Expr) -> Proof | None:
    """limsup E[base^(-theta)] <= K for every small theta > 0."""
    logarithm = sp.log(base)
    regular = all_of(lambda: system.holds(base, ">", 0), lambda: system.smooth(logarithm))
    if regular is None:
        return None
    rate, rare = system.drift(logarithm), system.assuming(compare(base, "<", 1))
    boundary_rate = without(system, rate, (base,)) if base in system.states else None

    def attempt(floor: sp.Expr) -> Premises | None:
        return all_of(
            lambda: system.defined(floor) if floor != rate else (),
            lambda: uniformly_positive(rare, floor),
            lambda: first(
                lambda power: rare.bounded((floor - rate) / power), small_powers(system, rate, base)
            ),
            lambda: system.quiet(logarithm),
        )

    premises = first(attempt, [floor for floor in (boundary_rate, rate) if floor is not None])
    if premises is None:
        return None
    goal = Goal(Expectation(base**-EXPONENT), strength=Strength.CONSTANT)
    words = ("As ", base, " tends to 0, ", Generator(logarithm), " stays above a positive constant.")
    return SMALL_MOMENT.apply(goal.statement, words, *regular, *premises)


def fades_in_probability(system: System, function: sp.Expr) -> Proof | None:
    """The function tends to 0 in probability, though its growth rate at 0 may be exactly 0."""
    if system.model.jumps:
        return None
    logarithm = sp.log(function)
    regular = all_of(lambda: system.holds(function, ">", 0), lambda: system.smooth(logarithm))
    if regular is None or any(sp.cancel(noise).has(*system.states) for noise in system.noise(logarithm)):
        return None
    premises = all_of(
        lambda: uniformly_positive(system, -system.drift(logarithm) / function),
        lambda: system.quiet(logarithm),
    )
    decay = compare(Generator(logarithm), "<=", -SMALL * function)
    words = (
        "Since ",
        decay,
        " for some ",
        compare(SMALL, ">", 0),
        ", ",
        function,
        " tends to 0 in probability.",
    )
    return CRITICAL.apply(None, words, *regular, *premises) if premises else None
