"""Goals decided, and CPU time, for itocheck's provers beside SymPy alone and z3 alone.

    python benchmarks/prover.py [--cap SECONDS] [--no-peers] [FILE ...]

The default goals are benchmarks/goals/*.toml. Every attempt runs in a fresh fork with empty caches, which the
operating system kills at its cap of CPU time. Needs a system with fork.
"""

import argparse
import multiprocessing
import signal
import statistics
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

import sympy as sp
import z3

from symbolic.conditions import AllOf, Compare, Condition, conjuncts, symbols_in
from symbolic.operators import Extremum, Sup, varies_with_time
from symbolic.statements import Asymptotic, OutsideCompact
from theorems.checker import decide_claim
from theorems.loader import load_paper
from theorems.paper import Paper
from theorems.results import Verdict
from theorems.setting import Setting, setting_of

Method = Callable[[Paper, str], bool | None]  # whether the claim is true; None if undecided
OWN_CAP = 60.0


def with_itocheck(paper: Paper, claim: str) -> bool | None:
    return {Verdict.PROVED: True, Verdict.REFUTED: False}.get(decide_claim(paper, claim).verdict)


def _relation(condition: Condition) -> sp.Basic:
    if isinstance(condition, Compare):
        return sp.Rel(
            condition.left, condition.right, "==" if condition.relation == "=" else condition.relation
        )
    return (sp.And if isinstance(condition, AllOf) else sp.Or)(*map(_relation, condition.parts))


def _conditions(setting: Setting) -> list[Condition]:
    context = setting.context
    stated = (*context.domain, *context.narrowing, *context.hypotheses)
    return [part for condition in stated for part in conjuncts(condition)]


def with_sympy(paper: Paper, claim: str) -> bool | None:
    """Signs stored in the symbols, then expand, ask and simplify; `maximum`, state by state, for a bound."""
    setting = setting_of(paper.claim(claim).cases[0])
    conditions, [statement] = _conditions(setting), setting.statements
    signs = {}
    for fact in (c for c in conditions if isinstance(c, Compare) and c.relation not in ("=", "!=")):
        name = fact.slack.operand if isinstance(fact.slack, Extremum) else fact.slack
        if name.is_Symbol:
            signs[name] = sp.Dummy(positive=True) if fact.strict else sp.Dummy(nonnegative=True)
    if isinstance(statement, Compare):
        slack = statement.slack.xreplace(signs)
        facts = sp.And(*(_relation(c).xreplace(signs) for c in conditions))
        tries: tuple[Callable[[], object], ...] = (
            lambda: slack.is_nonnegative,
            lambda: sp.expand(slack).is_nonnegative,
            lambda: sp.simplify(slack).is_nonnegative,
            lambda: sp.ask(sp.Q.nonnegative(slack), facts),
        )
        return next((bool(answer) for attempt in tries if (answer := attempt()) is not None), None)
    if not isinstance(statement, Asymptotic):
        return None
    top = statement.formula.xreplace(signs)
    for state in setting.context.states:
        top = sp.maximum(top, signs[state], sp.Interval.open(0, sp.oo))
    return bool(top != sp.oo)


def _term(formula: sp.Expr) -> z3.ArithRef:
    """z3 has powers of its own, but knows nothing of exp and log."""
    if formula.is_Rational:
        return z3.Q(formula.p, formula.q)
    if formula.is_Symbol or isinstance(formula, Extremum):
        return z3.Real(str(formula))
    parts = [_term(part) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return (z3.Sum if formula.is_Add else z3.Product)(parts)
    if formula.is_Pow and formula.exp.is_Integer:
        power = z3.Product([parts[0]] * abs(int(formula.exp)))
        return power if formula.exp > 0 else 1 / power
    if formula.is_Pow:
        return parts[0] ** parts[1]
    if isinstance(formula, sp.Max | sp.Min):
        first, second = parts
        return z3.If((first >= second) == isinstance(formula, sp.Max), first, second)
    return z3.Function(formula.func.__name__, z3.RealSort(), z3.RealSort())(*parts)


def _formula(condition: Condition) -> z3.BoolRef:
    if not isinstance(condition, Compare):
        return (z3.And if isinstance(condition, AllOf) else z3.Or)(*map(_formula, condition.parts))
    slack = _term(condition.slack)
    return {"=": slack == 0, "!=": slack != 0}.get(
        condition.relation, slack > 0 if condition.strict else slack >= 0
    )


def with_z3(paper: Paper, claim: str) -> bool | None:
    """The negation, as one query. Coefficient functions take any value between their inf and sup."""
    setting = setting_of(paper.claim(claim).cases[0])
    conditions, [statement], states = _conditions(setting), setting.statements, setting.context.states
    moving = [*states, *setting.model.functions]
    now = [c for c in conditions if symbols_in(c) & set(states) or varies_with_time(_relation(c))]
    bounds = [(_term(Sup(f)), z3.Real(f"Inf({f})"), _term(f)) for f in setting.model.functions]
    here = z3.And(*map(_formula, now), *(z3.And(low <= f, f <= high) for high, low, f in bounds))
    solver, size = z3.Solver(), z3.Real("size!")
    solver.add(*(_formula(c) for c in conditions if c not in now))
    correlations = {entry for row in setting.context.correlation for entry in row}
    solver.add(*(z3.And(_term(entry) >= -1, _term(entry) <= 1) for entry in correlations))
    if isinstance(statement, Compare):
        solver.add(here, z3.Not(_formula(statement)))
    else:
        if isinstance(statement, OutsideCompact):
            far = z3.Sum([_term(x + 1 / x) for x in states]) > size
            broken = z3.And(far, z3.Not(_formula(statement.inequality)))
        else:
            assert isinstance(statement, Asymptotic)
            broken = _term(statement.formula) > size
        solver.add(z3.ForAll([size], z3.Exists([_term(name) for name in moving], z3.And(here, broken))))
    return {"unsat": True, "sat": False}.get(str(solver.check()))


def _attempt(method: Method, paper: Paper, claim: str, cap: float, answers: Connection) -> None:
    signal.setitimer(signal.ITIMER_PROF, cap)
    start = time.process_time()
    try:
        answer = method(paper, claim)
    except Exception:
        if method is with_itocheck:
            raise
        answer = None  # SymPy gives up by raising
    answers.send((answer, time.process_time() - start))


def measure(method: Method, paper: Paper, claim: str, cap: float) -> tuple[bool | None, float]:
    fork = multiprocessing.get_context("fork")
    receiver, sender = fork.Pipe(duplex=False)
    child = fork.Process(target=_attempt, args=(method, paper, claim, cap, sender))
    child.start()
    child.join()
    answer, seconds = receiver.recv() if receiver.poll() else (None, cap)
    return answer, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the provers on files of goals.")
    parser.add_argument("files", nargs="*", type=Path, help="paper files whose claims have `expect`")
    parser.add_argument("--cap", type=float, default=2.0, help="CPU seconds a goal, for SymPy and z3")
    parser.add_argument("--no-peers", action="store_true", help="run itocheck only")
    options = parser.parse_args()
    methods: dict[str, tuple[Method, float]] = {"itocheck": (with_itocheck, OWN_CAP)}
    if not options.no_peers:
        methods |= {"SymPy": (with_sympy, options.cap), "z3": (with_z3, options.cap)}
    results: dict[str, list[tuple[str, float]]] = {name: [] for name in methods}
    print(f"{'goal':48}" + "".join(f"{name:>16}" for name in methods))
    for paper in map(load_paper, options.files or sorted((Path(__file__).parent / "goals").glob("*.toml"))):
        for claim in paper.claims:
            for name, (method, cap) in methods.items():
                answer, seconds = measure(method, paper, claim.id, cap)
                right = answer == (claim.expect is Verdict.PROVED)
                results[name].append(("open" if answer is None else "right" if right else "WRONG", seconds))
            cells = "".join(f"{rows[-1][0]:>9} {rows[-1][1]:5.2f}s" for rows in results.values())
            print(f"{paper.id + ' ' + claim.id:48}{cells}", flush=True)
    for name, rows in results.items():
        marks, times = [mark for mark, _ in rows], [seconds for _, seconds in rows]
        print(
            f"{name}: {marks.count('right')} right, {marks.count('WRONG')} wrong, {marks.count('open')} open;"
            f" median {statistics.median(times):.2f} s, longest {max(times):.2f} s, total {sum(times):.1f} s"
        )


if __name__ == "__main__":
    main()
