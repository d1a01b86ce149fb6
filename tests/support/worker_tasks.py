"""Jobs that misbehave, for the tests of the worker pool."""

import os
import time
from pathlib import Path

import sympy as sp

from itocheck.workers.jobs import Job
from itocheck.workers.pool import Pool
from symbolic.errors import ItocheckError
from theorems.results import Result, Verdict


def echo(subject):
    return subject


def identity_of(subject):
    return os.getpid(), id(subject)


def chatter(subject):
    print("noise on standard output", flush=True)
    os.write(1, b"and on its descriptor")
    return subject


def count_up(steps, progress):
    for step in range(1, steps + 1):
        progress(step / steps)
    return steps


def hold_the_interpreter(pid_file):
    """Big-integer arithmetic never lets another Python thread run."""
    Path(pid_file).write_text(str(os.getpid()))
    return 9**9**9**2


def yield_then_hang(subject):
    yield subject
    time.sleep(3600)


def raise_bug(subject):
    return {}[subject]


def refuse(subject):
    raise ItocheckError(f"no {subject}")


def die(subject):
    os.write(2, b"last words\n")
    os._exit(3)


def set_order(names):
    return [str(name) for name in set(sp.symbols(names))]


def absolute_value_in_a_worker(number):
    with Pool(1) as pool:
        return pool.call(Job("builtins:abs", number))


def misbehaving_check(paper, claim_id, seed, simulation):
    """Stands in for itocheck.tasks.check_claim. The id of the claim says what goes wrong."""
    if claim_id == "hangs":
        time.sleep(3600)
    if claim_id == "dies":
        die(paper)
    if claim_id == "raises":
        raise_bug(claim_id)
    yield Result(paper.id, claim_id, Verdict.PROVED, None, "Exact.")
    if claim_id == "simulation-hangs":
        time.sleep(3600)
