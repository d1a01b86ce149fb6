"""Refute a theorem: at values that meet its conditions, prove a result that is incompatible with it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import sympy as sp

from symbolic.conditions import Condition, compare
from symbolic.evidence import Sentence, Witness
from symbolic.model import Example
from symbolic.operators import Expectation, Probability
from symbolic.proof import Proof
from symbolic.statements import Property
from symbolic.symbols import start_of
from theorems.admissible import admissible_examples
from theorems.paper import Case, Paper
from theorems.results import Finding, Verdict
from theorems.rules.catalogue import LIMITS, TRAP
from theorems.rules.deciding import system_of, undefined_because
from theorems.rules.domain import positive_states
from theorems.rules.goals import Goal, Strength
from theorems.rules.pathwise import prove_pathwise
from theorems.rules.prover import prove_goal
from theorems.rules.reading import SmallMoment, Target, Unreadable
from theorems.rules.search.shapes import highest, majorant
from theorems.rules.solution import IS_GLOBAL, prove_explosion, prove_global
from theorems.rules.system import System, first
from theorems.rules.traps import in_trap
from theorems.setting import Setting, setting_of

_UNGUIDED_TRIES = 3
_Method = Callable[[System, list[Goal], Mapping[sp.Symbol, sp.Expr]], Proof | None]


def _opposites(system: System, target: Target) -> Iterator[Goal]:
    dies = {state: Goal(state) for state in positive_states(system)}
    escapes = {state: Goal(-state, strength=Strength.SINKS) for state in system.states}
    if isinstance(target, Goal):
        yield from target.opposites()
    elif isinstance(target, SmallMoment):
        yield from [dies[target.base]] if target.base in dies else []
    elif target.name == "permanent":
        yield from (goals[target.state] for goals in (dies, escapes) if target.state in goals)
    elif target.name != "global":
        yield from chain(dies.values() if target.name == "stationary" else (), escapes.values())


def _leads(system: System, targets: list[Target]) -> Iterator[Condition]:
    """Conditions under which a species dies out or takes off, or a moment explodes."""
    means = [m.operand for t in targets if isinstance(t, Goal) for m in t.quantity.atoms(Expectation)]
    rates = [-system.drift(formula) / formula for formula in means if system.smooth(formula)]
    rates += [sign * system.drift(sp.log(state)) for state in positive_states(system) for sign in (1, -1)]
    for rate in rates:
        ceiling = majorant(system, rate)
        if ceiling is not None and ceiling.free_symbols:
            yield compare(highest(ceiling), "<", 0)


def _by_rules(system: System, goals: list[Goal], start: Mapping[sp.Symbol, sp.Expr]) -> Proof | None:
    return first(lambda goal: prove_goal(system, goal), goals)


def _by_traps(system: System, goals: list[Goal], start: Mapping[sp.Symbol, sp.Expr]) -> Proof | None:
    pathwise = [goal for goal in goals if not goal.quantity.has(Expectation, Probability)]
    traps = filter(None, (in_trap(system, hint, start) for hint in system.hints if pathwise))
    return first(lambda inside: first(lambda goal: prove_pathwise(inside, goal), pathwise), traps)


def _incompatible(case: Case, example: Example, method: _Method) -> Proof | None:
    setting = setting_of(replace(case, example=example))
    if undefined_because(setting):
        return None
    system, targets = system_of(setting)
    solution = prove_global(system)
    if solution is None:
        return prove_explosion(system) if IS_GLOBAL in targets else None
    proof = method(system, [goal for target in targets for goal in _opposites(system, target)], example.start)
    return proof and LIMITS.apply(proof.statement, ("This is incompatible with the claim.",), solution, proof)


def _attempts(paper: Paper, setting: Setting) -> Iterator[tuple[Example, _Method]]:
    """The cheapest first."""
    case, (system, targets) = setting.case, system_of(setting)
    only_the_files = 0 if paper.examples and not case.example else 1
    # Dying out from one start, now and then, does not rule out a stationary distribution.
    if any(not hint.has(sp.log) for hint in system.hints) and Property("stationary") not in targets:
        yield from ((example, _by_traps) for example in admissible_examples(paper, case, only_the_files))
    if system.universal:  # values that meet a condition on every state are costly to find
        yield from ((example, _by_rules) for example in admissible_examples(paper, case, only_the_files))
        return
    guided = (admissible_examples(paper, case, extra=[lead]) for lead in _leads(system, targets))
    for example in chain(chain.from_iterable(guided), admissible_examples(paper, case, _UNGUIDED_TRIES)):
        yield example, _by_rules


def _witness(example: Example, states: tuple[sp.Symbol, ...]) -> Witness:
    start = {start_of(state): example.start[state] for state in states if state in example.start}
    return Witness({**example.values, **start}, example.laws)


def refute_theorem(paper: Paper, setting: Setting) -> Finding | None:
    if undefined_because(setting):
        return None
    try:
        for example, method in _attempts(paper, setting):
            proof = _incompatible(setting.case, example, method)
            if proof is not None:
                shown: Sentence = (
                    ("paths leave the domain",) if proof.statement is None else (proof.statement,)
                )
                shown += (" with positive probability",) if TRAP.name in proof.rules else ()
                reason = ("At the witness, ", *shown, ", which is incompatible with the claim.")
                return Finding(Verdict.REFUTED, reason, proof, _witness(example, setting.case.model.states))
    except Unreadable:
        return None
    return None
