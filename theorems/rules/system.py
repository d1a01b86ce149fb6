"""A model under hypotheses: what every rule reasons about, with the side conditions that they share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain
from typing import TypeAlias, TypeVar

import sympy as sp

from symbolic.conditions import Compare, Condition, Relation, compare, sides, symbols_in
from symbolic.context import Context, Effort
from symbolic.generator import NotDifferentiable, after_jump, covariation, generator, noise_coefficients
from symbolic.model import Model
from symbolic.operators import JumpIntegral, integral, varies_with_mark, varies_with_time
from symbolic.proof import Proof
from symbolic.prover.bounds import prove_bounded_above, prove_exists
from symbolic.prover.definedness import Undefined, prove_defined, prove_smooth, prove_well_formed
from symbolic.prover.explicit import prove
from symbolic.statements import OutsideCompact, Property
from theorems.rules.goals import Goal

Premises: TypeAlias = tuple[Proof, ...]
Known: TypeAlias = tuple[tuple[Goal | Property | OutsideCompact, Proof], ...]  # what cited claims proved
Item = TypeVar("Item")
Found = TypeVar("Found")

# The constants that side conditions ask for. Being dummies, they never clash with a user's c, C or K.
SMALL = sp.Dummy("c", real=True)
LARGE = sp.Dummy("C", real=True)
CEILING = sp.Dummy("K", real=True)


def first(attempt: Callable[[Item], Found | None], items: Iterable[Item]) -> Found | None:
    """The first attempt that succeeds."""
    return next((found for item in items if (found := attempt(item)) is not None), None)


def all_of(*attempts: Callable[[], Proof | Premises | None]) -> Premises | None:
    """The proofs of all the attempts, which are made in order and only until one fails."""
    proofs: list[Proof] = []
    for attempt in attempts:
        found = attempt()
        if found is None:
            return None
        proofs.extend(found if isinstance(found, tuple) else (found,))
    return tuple(proofs)


def each(attempt: Callable[[Item], Proof | Premises | None], items: Iterable[Item]) -> Premises | None:
    return all_of(*(partial(attempt, item) for item in items))


def _proved(found: Proof | Undefined) -> Proof | None:
    return found if isinstance(found, Proof) else None


@dataclass(frozen=True)
class System:
    """Hints never vary with time. Side conditions hold on the whole domain, for all t."""

    model: Model
    context: Context
    hints: tuple[sp.Expr, ...] = ()
    known: Known = ()
    universal: tuple[Condition, ...] = ()  # the part of context.narrowing that is assumed of every state

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        return self.model.states

    def assuming(self, *conditions: Condition) -> "System":
        return replace(self, context=self.context.assuming(*conditions))

    def bare(self) -> "System":
        """The system without what only one claim adds, so that the claims of a paper share their searches."""
        model = self.model
        formulas = [*model.coefficients, *chain(*model.correlation), *chain(*map(sides, model.domain))]
        own = set().union(*(formula.free_symbols for formula in formulas))
        hypotheses = tuple(h for h in self.context.hypotheses if symbols_in(h) & own)
        return System(model, replace(self.context, hypotheses=hypotheses, narrowing=(), lemmas=()))

    def is_constant(self, formula: sp.Expr) -> bool:
        return not (formula.has(*self.states) or varies_with_time(formula) or varies_with_mark(formula))

    def drift(self, function: sp.Expr) -> sp.Expr:
        return generator(self.model, function)

    def noise(self, function: sp.Expr) -> tuple[sp.Expr, ...]:
        return noise_coefficients(self.model, function)

    def jumps(self, function: sp.Expr) -> list[sp.Expr]:
        return [after_jump(self.model, function, jump) - function for jump in self.model.jumps]

    def variance(self, function: sp.Expr) -> sp.Expr:
        """The rate of the predictable quadratic variation of the function along paths."""
        noise = self.noise(function)
        moves = zip(self.jumps(function), self.model.jumps, strict=True)
        return covariation(self.model, noise, noise) + sp.Add(*(integral(d**2, j.name) for d, j in moves))

    def smooth(self, function: sp.Expr) -> Premises | None:
        """Ito's formula applies to the function, which does not vary with time, and LV is finite."""
        return _smooth(self.model, replace(self.context, lemmas=()), function)

    def finite(self, formula: sp.Expr) -> Proof | None:
        """Every supremum and jump integral in the formula is finite."""
        return _proved(prove_defined(self.context, (), (formula,)))

    def defined(self, formula: sp.Expr) -> Proof | None:
        """A formula of our own making has no pole, and its suprema and integrals are finite."""
        return _proved(prove_well_formed(self.context, formula))

    def differentiable(self, formula: sp.Expr) -> Premises | None:
        """Once in t and twice in the states."""
        return all_of(lambda: self.defined(formula), lambda: _proved(prove_smooth(self.context, formula)))

    def holds(
        self, left: sp.Expr | int, relation: Relation, right: sp.Expr | int, effort: Effort = Effort.QUICK
    ) -> Proof | None:
        return _holds(self.context, compare(left, relation, right), effort)

    def bounded(self, formula: sp.Expr) -> Proof | None:
        """formula <= K."""
        return first(lambda context: _bounded(context, formula), self._contexts())

    def bounded_despite(self, formula: sp.Expr, weighted: sp.Expr) -> Proof | None:
        """formula + c*weighted <= K for some c > 0."""
        return self.bounded(formula + weighted) or self._weighted(formula + SMALL * weighted, SMALL)

    def dominated(self, formula: sp.Expr, by: sp.Expr) -> Proof | None:
        """formula <= K + C*by for some C > 0."""
        return self.bounded(formula - by) or self._weighted(formula - LARGE * by, LARGE)

    def _weighted(self, formula: sp.Expr, weight: sp.Symbol) -> Proof | None:
        return first(lambda context: _exists(context, formula, weight), self._contexts())

    def _contexts(self) -> list[Context]:
        """Conditions on every state slow dominance down and seldom help it, so it first does without."""
        rest = tuple(condition for condition in self.context.narrowing if condition not in self.universal)
        return list(dict.fromkeys([replace(self.context, narrowing=rest), self.context]))

    def noiseless(self, function: sp.Expr) -> Premises | None:
        return each(lambda move: self.holds(move, "=", 0), [*self.noise(function), *self.jumps(function)])

    def quiet(self, function: sp.Expr, relative_to: sp.Expr = sp.S.One) -> Premises | None:
        """The function is smooth, and its noise and jumps are at most a multiple of a positive formula."""
        moves = [move / relative_to for move in [*self.noise(function), *self.jumps(function)] if move != 0]
        signed = [sign * move for move in moves for sign in (1, -1)]
        return all_of(lambda: self.smooth(function), lambda: each(self.bounded, signed))

    def at_most_multiple(self, formula: sp.Expr, of: sp.Expr) -> Premises | None:
        """formula <= C*of for some C > 0, where `of` is positive."""
        return all_of(lambda: self.holds(of, ">", 0), lambda: self.bounded(formula / of))


@lru_cache(maxsize=4096)
def _smooth(model: Model, context: Context, function: sp.Expr) -> Premises | None:
    if varies_with_time(function) or varies_with_mark(function):
        return None
    try:
        drift = generator(model, function)
    except NotDifferentiable:
        return None
    checks = [prove_smooth(context, function)]
    if isinstance(checks[0], Proof):
        checks.append(prove_defined(context, (), (function, *drift.atoms(JumpIntegral))))
    proofs = tuple(check for check in checks if isinstance(check, Proof))
    return proofs if len(proofs) == 2 else None


@lru_cache(maxsize=16384)
def _holds(context: Context, comparison: Compare, effort: Effort) -> Proof | None:
    on_constants = context.narrowing and symbols_in(comparison).isdisjoint(context.states)
    found = prove(replace(context, narrowing=()), comparison, effort) if on_constants else None
    return found or prove(context, comparison, effort)


@lru_cache(maxsize=16384)
def _bounded(context: Context, formula: sp.Expr) -> Proof | None:
    return prove_bounded_above(context, formula, Effort.QUICK)


@lru_cache(maxsize=4096)
def _exists(context: Context, formula: sp.Expr, weight: sp.Symbol) -> Proof | None:
    return prove_exists(
        context, formula - CEILING, (weight, CEILING), (compare(weight, ">", 0),), Effort.QUICK
    )
