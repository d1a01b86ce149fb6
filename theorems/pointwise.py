"""Verdicts on explicit pointwise claims: identities, inequalities and conditions, without `exists`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from symbolic.conditions import (
    AllOf,
    AnyOf,
    Compare,
    Condition,
    Requirement,
    compare,
    comparisons,
    conjuncts,
    sides,
)
from symbolic.context import Context, Effort
from symbolic.evidence import Sentence, Witness
from symbolic.proof import Proof, by_conjunction
from symbolic.prover.algebra.scope import in_order, names_in
from symbolic.prover.definedness import Undefined
from symbolic.prover.explicit import prove
from symbolic.prover.normal import tidied
from symbolic.prover.sampling import plausible, sample
from symbolic.prover.values.floats import Mass
from symbolic.prover.witness import THOROUGH, find_counterexample
from theorems.results import Finding, Verdict
from theorems.setting import Setting
from theorems.side_conditions import side_conditions

READABLE_OPERATIONS = 80


def decide(setting: Setting) -> Finding:
    return replace(_decide(setting), sizes=setting.model.sizes)


def _decide(setting: Setting) -> Finding:
    context = setting.context
    stated = [s for s in setting.statements if isinstance(s, Compare | AllOf | AnyOf)]
    goals = list(dict.fromkeys(part for statement in stated for part in conjuncts(statement)))
    checks = list(side_conditions(setting))
    undefined = next((check for check in checks if isinstance(check, Undefined)), None)
    proofs: list[Proof] = []
    open_goals = []
    for goal in sorted(goals, key=lambda goal: plausible(context, _finite_form(goal))):
        found = next(filter(None, _attempts(setting, goal, Effort.QUICK if undefined else Effort.FULL)), None)
        if isinstance(found, Witness):
            return _refuted(context, goal, found)
        if found:
            proofs.append(found)
        else:
            open_goals.append(_finite_form(goal))
    if undefined:
        reason = ("The statement may be undefined: ", *undefined.reason, ".")
        return Finding(
            Verdict.UNKNOWN, reason, open_goal=(undefined.condition,) if undefined.condition else ()
        )
    if open_goals:
        return _left_open(context, open_goals[0])
    whole = AllOf(tuple(map(_finite_form, goals)))
    defined = [check for check in checks if isinstance(check, Proof) and check.premises]
    proof = (
        proofs[0] if len(proofs) == 1 and not defined else by_conjunction(context, whole, [*defined, *proofs])
    )
    return Finding(Verdict.PROVED, _summary(goals, proofs), proof)


def _attempts(setting: Setting, goal: Condition, most: Effort) -> Iterator[Proof | Witness | None]:
    yield prove(setting.context, _finite_form(goal), Effort.QUICK)
    yield _counterexample(setting, goal, Effort.QUICK)
    if most is Effort.FULL:
        if not sample(setting.context, names_in(goal), THOROUGH).fails(goal).any():
            yield prove(setting.context, goal)
        yield _counterexample(setting, goal, Effort.FULL)


def _finite_form(goal: Condition) -> Condition:
    """A defined formula is finite, so only the infinite side of a comparison matters."""
    if isinstance(goal, Compare) and {goal.left, goal.right} & {sp.oo, -sp.oo}:
        left, right = (sp.sign(side) if side in (sp.oo, -sp.oo) else 0 for side in (goal.left, goal.right))
        return compare(left, goal.relation, right)
    return goal


def _counterexample(setting: Setting, goal: Condition, effort: Effort) -> Witness | None:
    case, model = setting.case, setting.case.model
    fixed = case.example.values if case.example else {}
    symbols = [name for name in (*model.parameters, *model.functions, *case.for_all) if name not in fixed]
    symbols += [Mass(jump.name) for jump in model.jumps if jump.name not in dict(setting.context.laws)]
    requirements, finite = setting.requirements, _finite_form(goal)
    if finite != goal:  # `sup[t] = infinity` is false only where its left side is shown to be finite
        formula = next(side for side in sides(goal) if side not in (sp.oo, -sp.oo))
        requirements += (Requirement(compare(formula, "<", sp.oo), "a comparison with infinity"),)
    witness = find_counterexample(setting.context, finite, symbols, requirements, effort)
    if witness is None:
        return None
    values = {**fixed, **witness.values}
    order = dict.fromkeys(
        [*model.parameters, *model.functions, *case.for_all, *model.states, *sorted(values, key=in_order)]
    )
    return replace(witness, values={name: values[name] for name in order if name in values})


def _refuted(context: Context, goal: Condition, witness: Witness) -> Finding:
    if _finite_form(goal) != goal:
        witness = replace(witness, left=None, right=None)
        return Finding(Verdict.REFUTED, ("At the witness the formula is finite.",), witness=witness)
    if isinstance(goal, Compare) and goal.relation == "=" and names_in(goal):
        difference = tidied(context, goal.left - goal.right)
        if sp.count_ops(difference) <= READABLE_OPERATIONS:
            reason: Sentence = ("The left side minus the right is ", difference, ", not 0.")
            return Finding(Verdict.REFUTED, reason, witness=witness, difference=difference)
        return Finding(Verdict.REFUTED, _sides(goal, witness), witness=witness, difference=difference)
    return Finding(Verdict.REFUTED, _sides(goal, witness), witness=witness)


def _sides(goal: Condition, witness: Witness) -> Sentence:
    if not isinstance(goal, Compare) or witness.left is None or witness.right is None:
        return ("At the witness, none of the alternatives holds.",)
    opening = "At the witness the left" if names_in(goal) else "The left"
    return (f"{opening} side is ", witness.left, " and the right side is ", witness.right, ".")


def _left_open(context: Context, goal: Condition) -> Finding:
    """`supported` needs a search that could have failed: points at which floats can tell true from false."""
    points = sample(context, names_in(goal), THOROUGH)
    estimates = [points.estimate(side) for side in sides(goal)]
    size, error = np.sum([np.abs(e.value) for e in estimates], 0), np.sum([e.error for e in estimates], 0)
    telling = np.count_nonzero((error <= 1e-6 * size) & np.isfinite(size))
    if points.fails(goal).any():
        reason = (
            "No proof was found; the claim fails in floating point, but no exact witness could be confirmed."
        )
    elif _changes_sign(context, goal):
        reason = (
            "No proof was found; the two sides cross, but no exact point was found at which they are equal."
        )
    elif telling < 100:
        reason = "No proof was found, and too few admissible points could be evaluated to test the claim."
    else:
        tried = (
            f"{telling:,} sample points (seed {points.seed})"
            if names_in(goal)
            else "a precision of 2,048 bits"
        )
        return Finding(
            Verdict.SUPPORTED, (f"No proof was found, and no counterexample at {tried}.",), open_goal=(goal,)
        )
    return Finding(Verdict.UNKNOWN, (reason,), open_goal=(goal,))


def _changes_sign(context: Context, goal: Condition) -> bool:
    if not (isinstance(goal, Compare) and goal.relation == "!="):
        return False
    return not (
        plausible(context, replace(goal, relation="<")) or plausible(context, replace(goal, relation=">"))
    )


def _summary(goals: Sequence[Condition], proofs: list[Proof]) -> Sentence:
    relations = {part.relation for goal in goals for part in comparisons(goal)}
    kinds = {step.kind for proof in proofs for step in proof.steps()}
    if not any(names_in(goal) for goal in goals):
        return ("The numbers compare as stated, in exact or interval arithmetic.",)
    if relations == {"="} and "solver" not in kinds:
        return ("The two sides are equal, by exact algebra.",)
    tools = {"cited": "the cited steps", "lemma": "elementary lemmas", "cases": "cases", "solver": "z3"}
    used = ["exact algebra", *(tool for kind, tool in tools.items() if kind in kinds)]
    words = " and ".join([", ".join(used[:-1]), used[-1]] if len(used) > 1 else used)
    return (f"It holds wherever the conditions do, by {words}.",)
