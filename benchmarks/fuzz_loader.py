"""Loads randomly damaged paper files. Each must give a paper or a clean report, and quickly.

python benchmarks/fuzz_loader.py [--seconds 600] [--seed 1]
"""

import argparse
import random
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from mangling import loads_cleanly, mangled, seeds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, originals = random.Random(options.seed), seeds()
    folder = Path(tempfile.mkdtemp(prefix="itocheck-fuzz-"))
    counts: Counter[str] = Counter()
    faults: set[tuple[str, int | None]] = set()
    slowest = 0.0
    deadline = time.monotonic() + options.seconds
    while time.monotonic() < deadline:
        began = time.process_time()
        (path := folder / "paper.toml").write_bytes(mangled(rng.choice(originals), rng))
        try:
            counts["loaded" if loads_cleanly(path) else "refused"] += 1
        except Exception as error:
            counts["crashed"] += 1
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (frame.filename, frame.lineno) not in faults:
                faults.add((frame.filename, frame.lineno))
                kept = path.rename(folder / f"crash-{len(faults)}.toml")
                print(f"{kept}: {error!r} at {frame.filename}:{frame.lineno}", flush=True)
        slowest = max(slowest, time.process_time() - began)
    summary = ", ".join(f"{counts[outcome]} {outcome}" for outcome in ("loaded", "refused", "crashed"))
    print(f"{counts.total()} files: {summary}")
    print(f"processor time: {time.process_time():.0f} s in all, {slowest:.2f} s for the slowest file")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
