"""The output of `itocheck derive`."""

from collections.abc import Sequence
from pathlib import Path

from itocheck.checking import CheckOptions
from itocheck.cli.terminal import PIPE_WIDTH, console, deliver, step_counter, warn_about
from itocheck.deriving import derive_claims, derive_lyapunov
from itocheck.selection import find_papers, select
from itocheck.workers.pool import Pool
from symbolic.errors import ItocheckError


def run(
    pool: Pool,
    name: str,
    claim_ids: Sequence[str],
    lyapunov: str | None,
    options: CheckOptions,
    *,
    form: str,
    ascii_only: bool,
    out: Path | None,
    force: bool,
) -> bool:
    if lyapunov is not None and claim_ids:
        raise ItocheckError("give --claim or --lyapunov, not both")
    (paper,) = warn_about(find_papers([name]))
    passed = True
    if lyapunov is None:
        (selection,) = select([paper], claim_ids)
        with step_counter("Checking claims", len(selection.claims)) as advance:
            document, checked = derive_claims(pool, selection, options, advance)
        passed = checked.passed
    else:
        document = derive_lyapunov(pool, paper, lyapunov, options.timeout)
    width = PIPE_WIDTH if out else min(console().width, PIPE_WIDTH)
    ascii_only = ascii_only or not (out or console().encoding.startswith("utf"))
    deliver(document.render(form, width, ascii_only), out, force=force, is_source=form != "text")
    return passed
