"""Prove a claim about paths, moments or a property, or say which goal stays open."""

from dataclasses import replace

import sympy as sp

from symbolic.conditions import Compare, Requirement, compare, mapped, sides
from symbolic.context import Context
from symbolic.evidence import Sentence
from symbolic.operators import Average, Expectation, Operator
from symbolic.proof import Proof
from symbolic.prover.definedness import prove_defined
from symbolic.statements import Asymptotic, OutsideCompact, Property
from symbolic.symbols import TIME, Start, start_of
from theorems.kinds import is_random
from theorems.results import Finding, Verdict
from theorems.rules.catalogue import LIMITS, RULES
from theorems.rules.goals import Goal
from theorems.rules.prover import prove_target
from theorems.rules.reading import Reader, SmallMoment, Target, Unreadable
from theorems.rules.search.candidates import hinted
from theorems.rules.search.shapes import thresholds
from theorems.rules.solution import IS_GLOBAL, local_solution, prove_global
from theorems.rules.system import Known, System
from theorems.setting import Setting, map_statement


def _pinned(setting: Setting) -> Setting:
    """The setting with each hypothesis such as sigma = 0 put into the formulas."""
    context = setting.context
    equations = [h for h in context.hypotheses if isinstance(h, Compare) and h.relation == "="]
    both_ways = [*equations, *(equation.mirrored() for equation in equations)]
    values = {
        e.left: e.right for e in both_ways if e.left.is_Symbol and e.right.is_Rational and e.left != TIME
    }

    def change(formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(values)

    context = replace(
        context,
        lemmas=tuple(mapped(lemma, change) for lemma in context.lemmas),
        domain=tuple(mapped(condition, change) for condition in context.domain),
        correlation=tuple(tuple(map(change, row)) for row in context.correlation),
    )
    return replace(
        setting,
        model=setting.model.mapped(change),
        context=context,
        statements=tuple(map_statement(statement, change) for statement in setting.statements),
        hints=tuple(replace(hint, function=change(hint.function)) for hint in setting.hints),
    )


def system_of(setting: Setting, known: Known = ()) -> tuple[System, list[Target]]:
    """Raises Unreadable. The setting's formulas must be known to be defined."""
    setting, case = _pinned(setting), setting.case
    context, model = setting.context, setting.model
    targets = Reader(context, case.exists, setting.exists_conditions).targets(setting.statements)
    if case.example is not None and any(isinstance(t, Goal) and t.when == "always" for t in targets):
        starts = (
            compare(start_of(x), "=", case.example.start[x]) for x in model.states if x in case.example.start
        )
        context = context.assuming(*starts)
    if context.narrowing:  # what it implies about the constants then holds without it
        constant = System(model, context).is_constant
        context = context.assuming(*(c for c in context.lemmas if all(map(constant, sides(c)))))
    # A constant found from a hint would inherit whatever the hint depends on.
    functions = [hint.function for hint in setting.hints if not hint.function.has(Start, *case.exists)]
    bare = replace(model, assume=(), requirements=())
    return System(bare, context, hinted(functions, model.states), known, context.narrowing), targets


def _at_a_point(requirement: Requirement) -> Requirement:
    """A mean or an average of a positive formula is positive."""
    condition = requirement.condition
    if (
        isinstance(condition, Compare)
        and condition.right == 0
        and isinstance(condition.left, Average | Expectation)
    ):
        relation = ">" if condition.relation == "!=" else condition.relation
        return _at_a_point(replace(requirement, condition=compare(condition.left.operand, relation, 0)))
    return requirement


def undefined_because(setting: Setting) -> Sentence | None:
    context: Context = setting.context.assuming(*setting.exists_conditions)
    plain = [s for s in setting.statements if not isinstance(s, Property | Asymptotic | OutsideCompact)]
    formulas = [*setting.model.coefficients, *(side for statement in plain for side in sides(statement))]
    nodes = {node for formula in formulas for node in formula.atoms(Operator)}
    constants = sorted(
        (n for n in nodes if not is_random(n, context.states) and not isinstance(n, Average)), key=str
    )
    needs = [_at_a_point(requirement) for requirement in setting.requirements]
    for need in needs:
        if any(is_random(side, context.states) for side in sides(need.condition)):
            return (f"{need.source} needs ", need.condition)
    found = prove_defined(context, tuple(needs), tuple(constants))
    return None if isinstance(found, Proof) else found.reason


def _shown(target: Target) -> Sentence:
    if isinstance(target, SmallMoment):
        return ("a bound on small negative moments of ", target.base)
    return (target.statement if isinstance(target, Goal) else target,)


def _no_solution(system: System) -> Finding:
    if local_solution(replace(system, hints=(), known=())) is None:
        goal: Sentence = (
            "the domain is open, the coefficients are locally Lipschitz, and jumps stay inside",
        )
    else:
        goal = ("some V tends to infinity at the edge, with L[V] <= K + C*V (name one under `lyapunov`)",)
    return Finding(Verdict.UNKNOWN, ("The solution was not shown to be global.",), open_goal=goal)


def prove_theorem(setting: Setting, known: Known = ()) -> Finding:
    if missing := undefined_because(setting):
        return Finding(
            Verdict.UNKNOWN, ("The statement may be undefined: ", *missing, "."), open_goal=missing
        )
    try:
        system, targets = system_of(setting, known)
    except Unreadable as obstacle:
        reason: Sentence = (f"No rule applies, because {obstacle}.",)
        return Finding(Verdict.UNKNOWN, reason, open_goal=tuple(setting.case.written[:1]))
    solution = prove_global(system, hints_first=IS_GLOBAL in targets)
    if solution is None:
        return _no_solution(system)
    proofs = []
    for target in targets:
        proof = prove_target(system, target, solution)
        if proof is None:
            reason = ("No rule's side conditions were met for ", *_shown(target), ".")
            return Finding(Verdict.UNKNOWN, reason, open_goal=_shown(target))
        proofs.append(proof)
    steps = list(dict.fromkeys([solution, *proofs]))
    whole = steps[0] if len(steps) == 1 else LIMITS.apply(None, ("This proves the claim.",), *steps)
    return Finding(Verdict.PROVED, by_rules(whole), whole)


def open_signs(setting: Setting) -> list[sp.Expr]:
    """Constants whose signs decide which argument works, and that the hypotheses do not sign."""
    try:
        system = None if undefined_because(setting) else system_of(setting)[0]
    except Unreadable:
        return []
    if system is None or prove_global(system) is None:
        return []
    found = (c for c in thresholds(system) if system.is_constant(c) and system.defined(c))
    return [c for c in found if not (system.holds(c, ">=", 0) or system.holds(c, "<=", 0))]


def by_rules(proof: Proof) -> Sentence:
    """One sentence that names the lemmas that do the work."""
    names = [name for name in proof.rules if name in RULES and name not in ("limits", "cases")]
    titles = [RULES[name].title for name in names[1:] or names]
    titles = [title if "'s" in title.split()[0] else title[0].lower() + title[1:] for title in titles]
    listed = ", ".join(titles[:-1]) + " and " * (len(titles) > 1) + "".join(titles[-1:])
    return (f"By {listed}." if titles else "By cases.",)
