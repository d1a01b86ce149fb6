"""Looks for a false verdict: broken true claims and random formulas, judged by an independent Arb evaluator.

python benchmarks/soundness.py [--cases 10000] [--first 0] [--seed 1]
"""

import argparse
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    outcomes: dict[Trial, str] = {}  # a case that is drawn again is not counted again
    index = options.first
    while len(outcomes) < options.cases:
        case, began = trial(options.seed, index), time.process_time()
        if case not in outcomes:
            outcomes[case], complaint = outcome_of(case)
            counts[case.kind, outcomes[case]] += 1
            seconds = time.process_time() - began
            if complaint or seconds > SLOW_SECONDS:
                print(
                    f"case {index}: {case.statement} given {case.given}: {complaint or f'{seconds:.0f} s'}",
                    flush=True,
                )
            if len(outcomes) % 250 == 0:
                print(f"{len(outcomes)} cases, {time.process_time():.0f} s", file=sys.stderr, flush=True)
        index += 1
    print(f"{'':18}" + "".join(f"{outcome:>10}" for outcome in OUTCOMES))
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind:18}" + "".join(f"{counts[kind, outcome]:10}" for outcome in OUTCOMES))
    print(f"{len(outcomes)} different cases in {time.process_time():.0f} s of processor time")
    return not {"FALSE", "crashed"}.isdisjoint(outcomes.values())


if __name__ == "__main__":
    sys.exit(main())
