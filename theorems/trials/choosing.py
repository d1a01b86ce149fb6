"""The parameter sets at which a claim is simulated."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from symbolic.model import Example
from theorems.paper import Case, Paper
from theorems.strategies.sets import parameter_sets

_FROM_FILE = 6
_GENERATED = 2
_FEWEST = 3


def examples_for(paper: Paper, case: Case, seed: int) -> Iterator[Example]:
    """The file's examples that meet the conditions, with values for `for_all`; then generated sets."""
    random, count = Random(seed), 0
    matching = [example for example in paper.examples.values() if example.sizes == case.model.sizes]
    for example in [case.example] if case.example else matching:
        if count < _FROM_FILE and (sets := parameter_sets(paper, case, fixed=example)):
            points = [sets.moderate(random) if count else sets.anchors[0]]
            points += [sets.moderate(random) for _ in range(_GENERATED if case.example else 0)]
            yield from map(sets.example, dict.fromkeys(points))
            count += 1
    if case.example is None and (sets := parameter_sets(paper, case)):
        points = [sets.moderate(random) for _ in range(max(_GENERATED, _FEWEST - count))]
        for number, point in enumerate(dict.fromkeys(points), start=1):
            yield replace(sets.example(point), name=f"generated-{number}")
