"""How long the commands take from start to exit, beside a bare interpreter and an import of SymPy.

Usage: python benchmarks/startup.py [--quick]    (--quick leaves out the five bundled papers)
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ONE_IDENTITY = """
format = 1
[model]
states = ["x"]
parameters = ["a", "b", "sigma"]
noises = ["W"]
equations = ["dx = x*(a - b*x) dt + sigma*x dW"]
[[claim]]
id = "log-drift"
statement = "L[log(x)] = a - sigma^2/2 - b*x"
"""


def timed(arguments: list[str]) -> tuple[float, float, int]:
    """Seconds on the clock, seconds of CPU in all its processes (0 on Windows), and the exit status."""
    before, start = os.times(), time.perf_counter()
    status = subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL).returncode
    wall, after = time.perf_counter() - start, os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return wall, cpu, status


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paper = Path(folder, "identity.toml")
        paper.write_text(ONE_IDENTITY)
        runs = [
            ("python, importing SymPy", ["-c", "import sympy"], 7),
            ("python alone", ["-c", "pass"], 7),
            ("itocheck --help", ["-m", "itocheck", "--help"], 7),
            ("itocheck check, one identity", ["-m", "itocheck", "check", str(paper)], 7),
        ]
        if "--quick" not in sys.argv:
            runs.append(("itocheck check --no-simulation", ["-m", "itocheck", "check", "--no-simulation"], 1))
            runs.append(("itocheck check", ["-m", "itocheck", "check"], 1))
        print(f"{'median of each':32}{'wall, s':>9}{'CPU, s':>9}{'x SymPy':>9}{'status':>8}")
        reference = None
        for name, arguments, repeats in runs:
            walls, cpus, statuses = zip(*(timed(arguments) for _ in range(repeats)), strict=True)
            wall, cpu = statistics.median(walls), statistics.median(cpus)
            reference = reference or wall
            print(f"{name:32}{wall:9.2f}{cpu:9.2f}{wall / reference:9.2f}{max(statuses):8}", flush=True)


if __name__ == "__main__":
    main()
