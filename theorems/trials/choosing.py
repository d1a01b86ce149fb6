"""The parameter sets at which a claim is simulated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

from symbolic.model import Example
from theorems.paper import Case, Paper
from theorems.strategies.search import Point
from theorems.strategies.sets import ParameterSets, parameter_sets

_FROM_FILE = 6
_GENERATED = 2
_FEWEST = 3


@dataclass(frozen=True, eq=False)
class Choice:
    sets: ParameterSets
    point: Point
    name: str

    @property
    def example(self) -> Example:
        return replace(self.sets.example(self.point), name=self.name)

    def is_admissible(self) -> bool:
        """Conditions over all states, times or marks have only been screened. A failure needs them proved."""
        return self.sets.is_certain(self.point)


def choices_for(paper: Paper, case: Case, seed: int) -> Iterator[Choice]:
    """The file's examples that meet the conditions, with values for `for_all`; then generated sets."""
    random, count = Random(seed), 0
    matching = [example for example in paper.examples.values() if example.sizes == case.model.sizes]
    for example in [case.example] if case.example else matching:
        if count < _FROM_FILE and (sets := parameter_sets(paper, case, fixed=example)):
            points = [sets.moderate(random) if count else sets.anchors[0]]
            points += [sets.moderate(random) for _ in range(_GENERATED if case.example else 0)]
            yield from (Choice(sets, point, example.name) for point in dict.fromkeys(points))
            count += 1
    if case.example is None and (sets := parameter_sets(paper, case)):
        points = [sets.moderate(random) for _ in range(max(_GENERATED, _FEWEST - count))]
        for number, point in enumerate(dict.fromkeys(points), start=1):
            yield Choice(sets, point, f"generated-{number}")
