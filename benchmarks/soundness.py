"""Looks for a false verdict: broken true claims and random formulas, judged by an independent Arb evaluator.

python benchmarks/soundness.py [--cases 10000] [--seed 1] [--part 1 --parts 1]
"""

import argparse
import itertools
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from soundness_cases import Trial, judged, trial

from symbolic.errors import ItocheckError

OUTCOMES = ("proved", "refuted", "supported", "unknown", "refused", "crashed", "FALSE")
SLOW_SECONDS = 5


def outcome_of(case: Trial) -> tuple[str, str | None]:
    try:
        verdict, fault = judged(case)
    except ItocheckError:  # the loader refuses what is undefined everywhere, such as 1/(x - x)
        return "refused", None
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return "crashed", f"{error!r} at {frame.filename}:{frame.lineno}"
    return ("FALSE", f"{verdict}, but {fault}") if fault else (verdict, None)


def different_cases(seed: int, count: int) -> list[Trial]:
    cases: dict[Trial, None] = {}
    for index in itertools.count():
        if len(cases) == count:
            break
        cases[trial(seed, index)] = None
    return list(cases)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--parts", type=int, default=1, help="share the cases among so many processes")
    parser.add_argument("--part", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    for case in different_cases(options.seed, options.cases)[options.part - 1 :: options.parts]:
        began = time.process_time()
        outcome, complaint = outcome_of(case)
        counts[case.kind, outcome] += 1
        seconds = time.process_time() - began
        if complaint or seconds > SLOW_SECONDS:
            print(f"{case.statement} given {case.given}: {complaint or f'{seconds:.0f} s'}", flush=True)
        if counts.total() % 250 == 0:
            print(f"{counts.total()} cases, {time.process_time():.0f} s", file=sys.stderr, flush=True)
    print(f"{'':18}" + "".join(f"{outcome:>10}" for outcome in OUTCOMES))
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind:18}" + "".join(f"{counts[kind, outcome]:10}" for outcome in OUTCOMES))
    print(f"{counts.total()} different cases in {time.process_time():.0f} s of processor time")
    return any(outcome in ("FALSE", "crashed") for _, outcome in counts)


if __name__ == "__main__":
    sys.exit(main())
