"""pytest's hooks. Every pytest run loads this module, so it imports the checker only if papers are wanted."""

from collections.abc import Generator
from typing import Any

import pytest

from itocheck import defaults
from itocheck.plugin.targets import Target, take_targets

TARGETS = pytest.StashKey[list[Target]]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("itocheck", "claims about stochastic population models")
    group.addoption(
        "--itocheck",
        action="append",
        default=[],
        metavar="PAPER",
        help="test each claim of a paper file, a bundled paper, or the papers that match a glob (repeatable)",
    )
    group.addoption("--itocheck-no-simulation", action="store_true", help="simulate no paths")
    group.addoption("--itocheck-seed", type=int, default=defaults.SEED, metavar="N", help="the random seed")
    group.addoption(
        "--itocheck-timeout",
        type=float,
        default=defaults.TIMEOUT,
        metavar="SECONDS",
        help="the time allowed for each claim (default: %(default)s)",
    )
    parser.addini("itocheck_papers", "paper files, globs and bundled ids to test by default", type="linelist")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "itocheck: a claim of a paper file")


@pytest.hookimpl(tryfirst=True)
def pytest_collection(session: pytest.Session) -> None:
    session.stash[TARGETS] = take_targets(session.config)


@pytest.hookimpl(hookwrapper=True)  # the older style, as this runs under whatever pytest is installed
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, Any, None]:
    outcome = yield
    if isinstance(collector, pytest.Session) and (targets := collector.stash.get(TARGETS, [])):
        from itocheck.plugin.nodes import paper_collectors

        outcome.get_result().result.extend(paper_collectors(collector, targets))
