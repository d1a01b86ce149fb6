"""Verdicts on pointwise claims with `exists`, `bounded`, `unbounded`, `coercive` or `outside_compact`."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.conditions import AllOf, Compare, Condition, compare, conjuncts, mapped
from symbolic.context import Effort
from symbolic.evidence import Sentence, Witness
from symbolic.generator import apply_operators
from symbolic.proof import Proof
from symbolic.prover.algebra.scope import condition_varies, names_in
from symbolic.prover.definedness import Undefined, prove_defined
from symbolic.prover.dominance.argument import Failure
from symbolic.prover.dominance.certificate import reading
from symbolic.prover.dominance.choices import is_additive
from symbolic.prover.dominance.existence import find_constants
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.dominance.instances import Question, instances
from symbolic.prover.dominance.lemma import Obstacle
from symbolic.prover.dominance.refutation import Refutation, refute_instance
from symbolic.prover.dominance.tails import SEED, rays_that_agree
from symbolic.prover.dominance.wanted import Wanted, formulas_of
from symbolic.prover.dominance.wording import listed
from symbolic.prover.explicit import satisfy
from symbolic.prover.sampling import plausible
from symbolic.prover.values.floats import Mass
from symbolic.prover.witness import at
from symbolic.statements import Asymptotic, OutsideCompact, Property
from theorems.results import Finding, Verdict
from theorems.setting import Setting
from theorems.side_conditions import side_conditions

FEWEST_RAYS = 10
MOST_TESTED = 8  # sets of values, for `supported`


def decide(setting: Setting) -> Finding:
    return replace(_decide(setting), sizes=setting.model.sizes)


def _decide(setting: Setting) -> Finding:
    if _has_several_readings(setting):
        why = "Outside int[], a function of z is used with several measures; write it as an inequality."
        return Finding(Verdict.UNKNOWN, (why,))
    question = _question(setting)
    allowed = replace(setting, context=setting.context.assuming(*question.conditions))
    checks = list(side_conditions(allowed))
    if undefined := next((check for check in checks if isinstance(check, Undefined)), None):
        for values, instance in instances(question, Effort.FULL) if checks[0] is undefined else ():
            if _is_defined(setting, values, instance) and (
                found := refute_instance(values, instance, Effort.FULL)
            ):
                return _refuted(setting, question, found)
        reason = ("The statement may be undefined: ", *undefined.reason, ".")
        return Finding(
            Verdict.UNKNOWN, reason, open_goal=(undefined.condition,) if undefined.condition else ()
        )
    return _prove_or_refute(setting, question)


def _has_several_readings(setting: Setting) -> bool:
    """At an example, an inequality is read at the marks of each measure; bounded[] only at the first's."""
    model, example = setting.case.model, setting.case.example
    typed = (s for s in setting.case.statements if isinstance(s, Asymptotic | OutsideCompact))
    worked = (apply_operators(model, formula) for statement in typed for formula in formulas_of(statement))
    return example is not None and any(len(example.readings(compare(f, "<=", 0), model)) > 1 for f in worked)


def _prove_or_refute(setting: Setting, question: Question) -> Finding:
    """Quick tries at both; then the full search for whichever looks more likely, and then for the other."""
    outcome = _prove(question, Effort.QUICK)
    doubtful = isinstance(outcome, Failure) and (
        any(isinstance(s, Asymptotic) and s.name == "unbounded" for s in question.statements)
        or (outcome.obstacle is not None and _looks_real(outcome.obstacle))
    )
    tested: list[Question] = []
    for effort in (Effort.QUICK, Effort.FULL):
        if effort is Effort.FULL and not doubtful and isinstance(outcome, Failure):
            outcome = _prove(question, effort)
        if isinstance(outcome, Proof):
            break
        tested = []
        for values, instance in instances(question, effort):
            holds = effort is Effort.FULL and isinstance(_prove(instance, Effort.QUICK), Proof)
            if not holds and (found := refute_instance(values, instance, effort)):
                return _refuted(setting, question, found)
            tested.append(instance)
    if doubtful:
        outcome = _prove(question, Effort.FULL)
    if isinstance(outcome, Proof):
        return Finding(Verdict.PROVED, _summary(question, outcome), outcome)
    return _left_open(question, outcome, tested)


def _question(setting: Setting) -> Question:
    """A constant at which the statement is undefined, as k = 0 is for log(k), does not count as a choice."""
    case, model, context = setting.case, setting.case.model, setting.context
    needs = [r.condition for r in setting.requirements if not names_in(r.condition).isdisjoint(case.exists)]
    if any(map(condition_varies, context.narrowing)):  # under t >= 1, log(t - k) allows k = 1/2
        needs = [need for need in needs if not condition_varies(need)]
    conditions = [*setting.exists_conditions, *(c for c in needs if names_in(c).isdisjoint(context.states))]
    fixed = case.example.values if case.example else {}
    parameters = [name for name in (*model.parameters, *model.functions, *case.for_all) if name not in fixed]
    parameters += [Mass(jump.name) for jump in model.jumps if jump.name not in dict(context.laws)]
    statements = tuple(_parts(setting))
    return Question(context, statements, case.exists, tuple(dict.fromkeys(conditions)), tuple(parameters))


def _parts(setting: Setting) -> Iterator[Wanted]:
    for statement in setting.statements:
        if not isinstance(statement, Property):
            yield from conjuncts(statement) if isinstance(statement, AllOf) else [statement]


def _prove(question: Question, effort: Effort) -> Proof | Failure:
    return find_constants(
        question.context, question.statements, question.constants, question.conditions, effort
    )


def _is_defined(setting: Setting, values: Witness, instance: Question) -> bool:
    def there(condition: Condition) -> Condition:
        return mapped(condition, lambda side: at(side, values))

    requirements = [replace(r, condition=there(r.condition)) for r in setting.requirements]
    formulas = [formula for statement in instance.statements for formula in formulas_of(statement)]
    return isinstance(
        prove_defined(instance.context.assuming(*instance.conditions), requirements, formulas), Proof
    )


def _summary(question: Question, proof: Proof) -> Sentence:
    kinds = {step.kind for step in proof.steps()}
    choice = (*proof.explanation, " ") if question.constants else ()
    if "growth along a curve" in kinds:
        return (*choice, "The formula grows without bound along a curve, whatever the values.")
    if "dominance" not in kinds:
        return (*choice, "It holds everywhere, by exact algebra.")
    return (*choice, "The terms that work against the claim are outgrown by others, in every direction.")


def _refuted(setting: Setting, question: Question, found: Refutation) -> Finding:
    witness, broken = found.witness, found.broken
    values = {**(setting.case.example.values if setting.case.example else {}), **witness.values}
    order = dict.fromkeys([*question.parameters, *values])
    witness = replace(witness, values={name: values[name] for name in order if name in values})
    where: Sentence = (
        ("Along the witness's curve, as ", witness.curve, " grows, ")
        if witness.curve
        else ("At the witness ",)
    )
    if broken is None:
        return Finding(
            Verdict.REFUTED, ("At the witness no constants meet the conditions.",), found.proof, witness
        )
    if isinstance(broken, Asymptotic):
        fates = {
            "bounded": "tends to infinity",
            "unbounded": "is bounded above",
            "coercive": "stays bounded above",
        }
        what = f"the formula {fates[broken.name]}"
    else:
        what = "the inequality fails in the end" if witness.curve else "the statement is false"
    leaves = isinstance(broken, OutsideCompact) or (
        isinstance(broken, Asymptotic) and broken.name == "coercive"
    )
    edge = ", though the curve runs to the edge" if leaves else ""
    constants = (", for every choice of ", *listed(question.constants)) if question.constants else ()
    if found.cases > 1:
        constants += (f" (some choices need one of {found.cases - 1} other curve{'s' * (found.cases > 2)})",)
    return Finding(Verdict.REFUTED, (*where, what, edge, *constants, "."), found.proof, witness)


def _agrees(instance: Question) -> bool:
    """Whether the claim is proved at these values, or at least looks right far out along many rays."""
    if isinstance(_prove(instance, Effort.QUICK), Proof):
        return True
    for statement in instance.statements:
        read = reading(statement) if isinstance(statement, Compare | Asymptotic | OutsideCompact) else None
        if read is None or instance.conditions:
            return False
        formula, goal = read
        if isinstance(statement, Compare):
            if len(instance.statements) > 1 or not any(is_additive(formula, c) for c in instance.constants):
                return False
            constant = next(c for c in instance.constants if is_additive(formula, c))
            formula, goal = formula.xreplace({constant: sp.S.Zero}), Goal(Bound.ABOVE)
        if rays_that_agree(instance.context, formula, goal) < FEWEST_RAYS:
            return False
    return True


def _looks_real(obstacle: Obstacle) -> bool:
    """Whether the leading terms can add up to something positive, or to 0 only in a limit of times."""
    face, context = obstacle.face, obstacle.face_context
    if not obstacle.contested or not plausible(context, compare(face, "<=", 0)):
        return True
    return (
        bool(face.has(*obstacle.closure.thaw)) and satisfy(context, [compare(face, ">=", 0)]).status == "sat"
    )


def _left_open(question: Question, failure: Failure, tested: list[Question]) -> Finding:
    """`supported` needs tests that could have failed, and no term that plainly runs away."""
    goal = listed(question.statements)
    goal = (*goal, ": ", *failure.reason) if failure.reason else goal
    runs_away = failure.obstacle is not None and _looks_real(failure.obstacle)
    if runs_away or not tested or not all(map(_agrees, tested[:MOST_TESTED])):
        why = (": ", *failure.reason) if failure.reason else ()
        return Finding(
            Verdict.UNKNOWN, ("Neither a proof nor a counterexample was found", *why, "."), open_goal=goal
        )
    count = min(len(tested), MOST_TESTED)
    tried = f"{count} admissible set{'s' * (count > 1)} of values (seed {SEED})"
    reason = (
        f"No proof was found, and no counterexample; at {tried} it is proved or holds far out along rays."
    )
    return Finding(Verdict.SUPPORTED, (reason,), open_goal=goal)
