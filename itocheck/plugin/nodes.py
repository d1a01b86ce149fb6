"""Papers as pytest's collectors, and claims as its items."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pytest

from itocheck.checking import CheckOptions, check_papers
from itocheck.limits import validate
from itocheck.plugin.targets import Target
from itocheck.selection import Selection, find_papers, select
from itocheck.wording import complaint, evidence, inert
from itocheck.workers.pool import Pool
from symbolic.errors import ItocheckError
from theorems.paper import Claim, Paper
from theorems.results import Result

_POOL = pytest.StashKey[Pool]()


class PaperWarning(UserWarning):
    """Something in a paper file is legal, and suspicious."""


def paper_collectors(session: pytest.Session, targets: Sequence[Target]) -> Iterator["PaperCollector"]:
    ids = {target.source: target.paper_id for target in targets}
    for source, name in ids.items():
        claims = [target.claim for target in targets if target.source == source]
        if isinstance(source, Path) and list(ids.values()).count(name) > 1:
            name = _near(source, session.config)
        chosen = [] if None in claims else [claim for claim in claims if claim]
        yield PaperCollector.from_parent(session, name=name, nodeid=name, source=source, claim_ids=chosen)


class PaperCollector(pytest.Collector):
    def __init__(self, *, source: str | Path, claim_ids: Sequence[str], **details: Any) -> None:
        super().__init__(**details)
        self._source, self._claim_ids = source, claim_ids

    def collect(self) -> Iterator["ClaimItem"]:
        try:
            (selection,) = select(find_papers([self._source]), self._claim_ids)
            options = _options(self.config)
        except ItocheckError as error:
            raise self.CollectError(inert(str(error))) from error
        for warning in selection.paper.warnings:
            self.warn(PaperWarning(inert(warning)))
        for claim in selection.claims:
            yield ClaimItem.from_parent(
                self, name=claim.id, paper=selection.paper, claim=claim, options=options
            )


class ClaimItem(pytest.Item):
    def __init__(self, *, paper: Paper, claim: Claim, options: CheckOptions, **details: Any) -> None:
        super().__init__(**details)
        self._paper, self._claim, self._options = paper, claim, options
        self.add_marker("itocheck")

    def runtest(self) -> None:
        selection = Selection(self._paper, (self._claim,))
        (checked,) = check_papers(_pool(self.config), [selection], self._options)
        (result,) = checked.results
        self.user_properties.append(("verdict", str(result.verdict)))
        if not result.passed:
            pytest.fail(inert("\n".join(self._failure(result))), pytrace=False)

    def _failure(self, result: Result) -> Iterator[str]:
        yield f"{self._claim.id}: {complaint(result)}"
        yield f"  at: {_near(self.reportinfo()[0], self.config)}:{self._claim.line}"
        yield f"  statement: {' '.join(self._claim.statement.split())}"
        if sizes := result.sizes_covered:
            yield f"  sizes: {sizes}"
        yield f"  reason: {result.reason}"
        yield from (f"  {label}: {text}" for label, text in evidence(result))

    def reportinfo(self) -> tuple[Path, int, str]:
        return self._paper.path or self.path, max(self._claim.line - 1, 0), self.nodeid


def _near(path: Path, config: pytest.Config) -> str:
    root = config.rootpath.resolve()
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()


def _options(config: pytest.Config) -> CheckOptions:
    seed, timeout = config.getoption("itocheck_seed"), config.getoption("itocheck_timeout")
    validate(seed=seed, timeout=timeout)
    return CheckOptions(not config.getoption("itocheck_no_simulation"), seed, timeout)


def _pool(config: pytest.Config) -> Pool:
    """One worker serves the whole run, and keeps the steps that it has proved. xdist adds the parallelism."""
    if _POOL not in config.stash:
        config.stash[_POOL] = Pool(1)
        config.add_cleanup(config.stash[_POOL].close)
    return config.stash[_POOL]
