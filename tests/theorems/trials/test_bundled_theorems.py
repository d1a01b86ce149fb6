"""The theorems of the bundled papers, with their conditions met and with each one broken."""

from functools import cache

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from symbolic.conditions import symbols_in
from symbolic.evidence import Witness
from symbolic.prover.witness import holds_at
from symbolic.symbols import start_of
from theorems.bundled import bundled_ids, find_paper
from theorems.kinds import is_theorem
from theorems.probe import probe_claim, probe_condition
from theorems.probe_results import Effect
from theorems.results import Outcome, Verdict
from theorems.setting import setting_of
from theorems.strategies.errors import NoSuchValues
from theorems.strategies.hypotheses import breakable
from theorems.strategies.public import breaking, satisfying
from theorems.trials.experiment import Budget, experiment
from theorems.trials.readings import Stand
from theorems.trials.run import simulate_case

paper_named = cache(find_paper)
ALL = [(name, c.id) for name in bundled_ids() for c in paper_named(name).claims if is_theorem(c)]
TRUE = [(name, claim) for name, claim in ALL if paper_named(name).claim(claim).expect is not Verdict.REFUTED]
NUMBERED = [
    (name, claim)
    for name, claim in TRUE
    if claim.startswith(("thm-", "lem-", "cor-"))
    and claim.split("-")[-1] in (claim.split("-")[1], "i", "ii", "iii", "a", "b")
]


def drawn(strategy):
    """The simplest example, and a random one."""
    found = []

    @settings(
        max_examples=2,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def collect(example):
        found.append(example)

    collect()
    return found


def case_for(claim, example):
    return next(case for case in claim.cases if case.model.sizes == example.sizes)


def broken_conditions(case, example):
    """Found by the witness checker, from the conditions as they were typed."""
    context = setting_of(case).context
    starts = {start_of(x): value for x, value in example.start.items()}
    witness = Witness({**example.values, **starts}, example.laws)
    stated = (hypothesis.condition for hypothesis in case.model.assume + case.given)
    return {condition for condition in stated if holds_at(context, condition, witness) is False}


@pytest.mark.parametrize(("name", "claim_id"), NUMBERED)
def test_a_theorem_survives_its_conditions_and_they_can_be_broken_alone(name, claim_id):
    paper = paper_named(name)
    claim = paper.claim(claim_id)
    example = drawn(satisfying(paper, claim_id))[-1]
    case = case_for(claim, example)
    assert not broken_conditions(case, example)
    readings = experiment(case, example, 0, Budget(effort=0.125))
    assert not [reading.reason for reading in readings if reading.stand is Stand.FAILS]

    entries = breakable(claim)
    own = [k for k, entry in enumerate(entries) if not entry.standing]
    broken = 0
    for position in dict.fromkeys([*own[:2], *own[-2:], len(entries) - 1]):
        try:
            example = drawn(breaking(paper, claim_id, position))[0]
        except NoSuchValues:
            continue
        entry, broken = entries[position], broken + 1
        on_states = symbols_in(entry.hypothesis.condition) & set(entry.case.model.states)
        assert broken_conditions(entry.case, example) == (
            set() if on_states else {entry.hypothesis.condition}
        )
    assert broken


@pytest.mark.parametrize(
    ("name", "claim_id", "outcome"),
    [
        ("linh-ton", "rem-4.2", Outcome.DISAGREES),
        ("dung", "rem-3.2-prey", Outcome.DISAGREES),
        ("linh-ton", "thm-4.4-ii", Outcome.AGREES),
        ("mao", "thm-5", Outcome.AGREES),
        ("dung", "rem-2.2", Outcome.INCONCLUSIVE),  # a million exact samples miss this moment
    ],
)
def test_known_outcomes(name, claim_id, outcome):
    paper = paper_named(name)
    simulation = simulate_case(paper, paper.claim(claim_id).cases[-1], 0)
    assert simulation.outcome is outcome, simulation.reason
    if outcome is Outcome.DISAGREES:
        assert simulation.trials[-1].example.name in paper.examples


@pytest.mark.parametrize(
    ("name", "claim_id", "condition", "effect"),
    [
        ("dung", "thm-3.2-ii", 0, Effect.FAILS),  # with r < 0 the average is 0, not r/b1
        ("dung", "thm-3.1-i", "m < 1", Effect.NO_FAILURE),  # the bound holds for every m > 0
        ("mao", "thm-1", 0, Effect.FAILS),  # without noise, x' = x(1 + x) explodes
        ("borysenko", "thm-3", 0, Effect.FAILS),
        ("cai", "thm-2.4-a", 2, Effect.FAILS),
    ],
)
def test_known_probes(name, claim_id, condition, effect):
    found = probe_condition(paper_named(name), claim_id, condition)
    assert found.effect is effect, (found.condition, found.reason)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "claim_id"), TRUE)
def test_no_true_claim_disagrees_and_every_condition_is_probed(name, claim_id):
    paper = paper_named(name)
    for case in paper.claim(claim_id).cases:
        simulation = simulate_case(paper, case, 1)
        assert simulation.outcome is not Outcome.DISAGREES, simulation.reason
    probe = probe_claim(paper, claim_id, 1)
    assert probe.baseline.startswith("With every condition met")
    assert len(probe.conditions) == len(breakable(paper.claim(claim_id)))
