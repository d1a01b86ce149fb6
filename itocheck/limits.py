"""The ranges of the numbers that commands and API calls take."""

import math
from numbers import Integral, Real

from symbolic.errors import ItocheckError

MAX_JOBS = 1024
MAX_SEED = 2**63 - 1
MAX_TIMEOUT = 1_000_000.0


def require_whole(name: str, value: int, low: int, high: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high:
        raise ItocheckError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def require_positive(name: str, value: float, high: float = math.inf) -> None:
    if not isinstance(value, Real) or not math.isfinite(value) or not 0 < value <= high:
        ceiling = f" up to {high:,.0f}" if math.isfinite(high) else ""
        raise ItocheckError(f"{name} must be a positive number{ceiling}, not {value!r}")


def validate(*, seed: int = 0, timeout: float | None = None, jobs: int | None = None) -> None:
    require_whole("seed", seed, 0, MAX_SEED)
    if timeout is not None:
        require_positive("timeout", timeout, MAX_TIMEOUT)
    if jobs is not None:
        require_whole("jobs", jobs, 1, MAX_JOBS)
