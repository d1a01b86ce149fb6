"""What `Paper.check` returns."""

from collections.abc import Iterator

import sympy as sp

from itocheck.api.formulas import outward
from itocheck.checking import CheckedPaper
from itocheck.documents import Document, check_document, dumps, simulation_document
from itocheck.selection import not_found
from itocheck.wording import evidence, inert
from theorems import results as internal
from theorems.paper import Paper
from theorems.results import Verdict


class Result:
    """The verdict on one claim. Its fields are those of a claim in `check --json`."""

    def __init__(self, paper: Paper, result: internal.Result) -> None:
        self._paper, self._result = paper, result
        self.id: str = result.claim
        self.verdict: Verdict = result.verdict
        self.expected: Verdict | None = result.expected
        self.passed: bool = result.passed
        self.reason: str = result.reason
        self.rules: tuple[str, ...] = result.rules
        self.open_goal: str | None = result.open_goal or None

    @property
    def witness(self) -> dict[str, sp.Expr] | None:
        """Exact values at which the claim is false. Those on a curve are formulas in its parameter."""
        witness = next((finding.witness for finding in self._result.findings if finding.witness), None)
        return {name.name: outward(value) for name, value in witness.values.items()} if witness else None

    @property
    def difference(self) -> sp.Expr | None:
        """Of a false identity: its left side minus its right."""
        found = (finding.difference for finding in self._result.findings if finding.difference is not None)
        return next(map(outward, found), None)

    @property
    def simulation(self) -> Document | None:
        return simulation_document(self._result.simulation)

    def __repr__(self) -> str:
        lines = [f"  {label}: {text}" for label, text in evidence(self._result)]
        return inert("\n".join([f"{self.id}: {self.verdict}. {self.reason}", *lines]))

    def _repr_html_(self) -> str:
        from itocheck.notebook import result_html

        return result_html(self._paper, self._result)


class Results:
    """The results in the order of the file. Index them by claim id or by position."""

    def __init__(self, checked: CheckedPaper) -> None:
        self._checked = checked
        self._results = {result.claim: Result(checked.paper, result) for result in checked.results}

    @property
    def passed(self) -> bool:
        """Whether `itocheck check` would exit with status 0."""
        return self._checked.passed

    def to_json(self) -> str:
        return dumps(check_document([self._checked]))

    def __getitem__(self, claim: str | int) -> Result:
        if isinstance(claim, int):
            return list(self)[claim]
        if claim not in self._results:
            raise not_found("claim", claim, self._results, "these results")
        return self._results[claim]

    def __contains__(self, claim: object) -> bool:
        return claim in self._results

    def __iter__(self) -> Iterator[Result]:
        return iter(self._results.values())

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))

    def _repr_html_(self) -> str:
        from itocheck.notebook import results_html

        return results_html(self._checked.paper, self._checked.results)
