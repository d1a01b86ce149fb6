"""The long run of a system as far as it is known, and the rule that bounds a time average from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symbolic.conditions import compare
from symbolic.context import Effort
from symbolic.evidence import Sentence
from symbolic.operators import Average, Generator, LimInf, LimSup, varies_with_time
from symbolic.proof import Proof
from symbolic.prover.signs import sign
from symbolic.symbols import TIME, FunctionOfTime
from theorems.rules.catalogue import LIMITS, RECOVERY, VANISHING
from theorems.rules.facts import Fact, Validity, seasonal_facts
from theorems.rules.floors import small_powers
from theorems.rules.goals import Goal, When
from theorems.rules.martingales import bounded_average
from theorems.rules.search.multipliers import Combination
from theorems.rules.search.shapes import majorant, split, without
from theorems.rules.system import Premises, System, all_of, each, first


def remainder(integrand: sp.Expr, combination: Combination) -> sp.Expr:
    return integrand - sp.Add(*(weight * fact.excess for weight, fact in combination))


@dataclass(frozen=True, eq=False)
class Ledger:
    system: System
    facts: tuple[Fact, ...] = ()
    deaths: tuple[tuple[sp.Symbol, Proof], ...] = ()  # positive states that tend to 0 almost surely

    @property
    def gone(self) -> tuple[sp.Symbol, ...]:
        return tuple(state for state, _ in self.deaths)

    @cached_property
    def late(self) -> System:
        """The system from the random time after which every dying species stays below 1."""
        return self.system.assuming(*(compare(state, "<", 1) for state in self.gone))

    def reduced(self, formula: sp.Expr) -> sp.Expr:
        return without(self.system, formula, self.gone)

    def negligible(self, formula: sp.Expr, averaged: bool = True) -> Premises | None:
        """formula - reduced(formula) has a limsup of at most 0, or its time average has."""
        reduced = self.reduced(formula)
        if reduced == formula:
            return ()
        lost, system = formula - reduced, self.system
        fading = sp.Add(*(p for state in self.gone for p in small_powers(system, formula, state)))
        living = [state for state in system.states if state not in self.gone and lost.has(state)]
        weights = [sp.S.One, *(1 + sp.Add(*(x**k for x in living)) for k in (1, 2) if living and averaged)]

        def attempt(weight: sp.Expr) -> Premises | None:
            return all_of(
                lambda: self.late.at_most_multiple(lost, fading * weight),
                lambda: () if weight == 1 else bounded_average(system, self.late, weight),
            )

        premises = all_of(lambda: system.defined(reduced), lambda: first(attempt, weights))
        words = ("In the long run ", formula, " may be replaced by ", reduced, ".")
        deaths = [proof for _, proof in self.deaths]
        return (VANISHING.apply(None, words, *deaths, *premises),) if premises else None

    def bound_average(
        self, integrand: sp.Expr, bound: sp.Expr, when: When, combination: Combination
    ) -> Premises | None:
        """limsup avg[integrand] <= bound, or the liminf, since integrand <= bound + sum(weight*excess)."""
        system, target = self.system, self.reduced(integrand)
        weak = [fact for _, fact in combination if fact.validity is not Validity.ALWAYS]
        if len(weak) > 1 or (weak and weak[0].validity is Validity.SUBSEQUENCE and when != "liminf"):
            return None
        if not all(system.is_constant(part) for part in (bound, *(weight for weight, _ in combination))):
            return None
        left = remainder(target, combination)
        recovering = next((f.state for f in weak if f.validity is Validity.RECOVERY), None)
        premises = all_of(
            lambda: each(system.defined, [weight for weight, _ in combination if not weight.is_number]),
            lambda: self.late.holds(self.reduced(left), "<=", bound, Effort.FULL),
            lambda: each(
                lambda weight: system.holds(weight, ">=", 0, Effort.FULL), [w for w, _ in combination]
            ),
            lambda: () if recovering is None else self._recovers(target, bound, recovering, combination),
            lambda: each(lambda fact: fact.establish(), [fact for _, fact in combination]),
            lambda: self.negligible(left),
            lambda: self.negligible(integrand),
            lambda: tuple(proof for _, proof in self.deaths),
        )
        if premises is None:
            return None
        shown = sp.Add(*(w * (fact.excess if fact.shown is None else fact.shown) for w, fact in combination))
        words: Sentence = ("Take time averages in ", compare(target, "<=", bound + shown), ".")
        if recovering is not None:
            logarithm = Generator(sp.log(recovering))
            words += (
                " The term in ",
                logarithm,
                " drops out, since the bound holds anyway while ",
                recovering,
                " is small.",
            )
        rule = LIMITS if recovering is None else RECOVERY
        return (rule.apply(Goal(Average(integrand), when, bound).statement, words, *premises),)

    def _recovers(
        self, integrand: sp.Expr, bound: sp.Expr, state: sp.Expr, combination: Combination
    ) -> Proof | None:
        """The integrand is at most the bound as the species gets rare, perhaps after facts are taken off."""
        rare = self.late.assuming(compare(state, "<", 1))
        others = tuple(pair for pair in combination if pair[1].validity is Validity.ALWAYS)
        seasons = tuple(pair for pair in others if not pair[1].excess.has(*self.system.states))
        for taken in dict.fromkeys([(), seasons, others]):
            excess = remainder(integrand, taken) - bound
            powers = small_powers(self.system, excess, state)
            if found := first(lambda power, e=excess: rare.bounded(e / power), powers):  # type: ignore[misc]
                return found
        return None

    def with_seasons(
        self, integrand: sp.Expr, when: When, combination: Combination, *named: sp.Expr
    ) -> Iterator[Combination]:
        """The combination, then extensions of it that replace what varies with time by its average."""
        yield combination
        system, left = self.system, self.reduced(remainder(integrand, combination))
        ceiling = majorant(system, left) if varies_with_time(left) else None
        if ceiling is None or not varies_with_time(ceiling):
            return
        ceiling = ceiling if ceiling.has(TIME) else split(system, left).get(sp.S.One, ceiling)
        facts = [
            f for f in seasonal_facts(system, *named) if when == "liminf" or f.validity is Validity.ALWAYS
        ]
        matched = [(w, fact) for fact in facts if (w := _share(system, ceiling, fact.excess)) is not None]
        yield from ((*combination, pair) for pair in matched)
        if len(matched) > 1:
            yield (*combination, *matched)
        for limit in (LimSup, LimInf) if when == "liminf" else (LimSup,):
            level = limit(Average(ceiling))
            own = (fact for fact in seasonal_facts(system, level) if fact.excess == ceiling - level)
            yield from ((*combination, (sp.S.One, fact)) for fact in own)


def _share(system: System, formula: sp.Expr, season: sp.Expr) -> sp.Expr | None:
    """The positive multiple of the season that matches the formula in one of its functions of time."""
    held = {n: sp.Dummy() for n in (formula + season).atoms(sp.Function) if not varies_with_time(n)}
    restored = {name: node for node, name in held.items()}
    formula, season = formula.xreplace(held), season.xreplace(held)
    for function in sorted(season.atoms(FunctionOfTime) | season.atoms(sp.Symbol) & {TIME}, key=str):
        slope = season.diff(function)
        if slope != 0 and not slope.has(sp.Derivative, sp.Subs):
            weight = sp.cancel(formula.diff(function) / slope).xreplace(restored)
            if (
                system.is_constant(weight)
                and not weight.has(sp.Derivative, sp.Subs)
                and sign(system.context, weight).positive
            ):
                return weight
    return None
