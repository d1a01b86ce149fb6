"""The whole kernel of a system: load a group of paths, step until they arrive, store them."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from numeric.kernel.elementary import VectorArithmetic
from numeric.kernel.layout import CONTROLS, GENERATOR, Layout
from numeric.kernel.machine import Processor, Routine, module_of
from numeric.kernel.schemes import EULER, scheme_for
from numeric.kernel.step import Step
from numeric.kernel.vectors import DOUBLE, WORD, Code
from numeric.marks import Floats
from numeric.system import System

_MOST_STATES_TO_INTERLEAVE = 6


class Kernel:
    def __init__(self, system: System, adaptive: bool, target: Processor) -> None:
        self.system, self.adaptive, self.layout = system, adaptive, Layout.of(system)
        # Two registers of paths hide each other's latency, until a large model needs the registers itself.
        small = len(system.coordinates) <= _MOST_STATES_TO_INTERLEAVE
        self.lanes = target.doubles_per_register * (2 if small else 1)
        # Euler's steps are so cheap that wide arithmetic would be a fifth of the work. They get a second
        # loop without it, which a path keeps to until the sizes of its coordinates add up to this reach.
        self.reach = modest_reach(system) if small and scheme_for(system, adaptive) is EULER else 0.0
        self._routine = Routine(module_of(self.write, self.lanes), target)

    def advance(self, state: Floats, data: Floats, iterations: int) -> None:
        """Takes up to `iterations` steps of each path, in place. The state is [row, path]."""
        rows, paths = state.shape
        fits = rows == len(self.layout.rows) and paths > 0 and paths % self.lanes == 0
        fits &= len(data) == len(CONTROLS) + len(self.system.constants)
        if not (fits and all(a.dtype == np.float64 and a.flags.c_contiguous for a in (state, data))):
            raise ValueError("these arrays are not laid out for this kernel")
        self._routine.run(state.ctypes.data, paths, data.ctypes.data, iterations)

    def write(self, code: Code, state: Any, paths: Any, data: Any, iterations: Any) -> None:
        controls = {name: code.broadcast(data, k) for k, name in enumerate(CONTROLS)}
        named = enumerate(self.system.constants, start=len(CONTROLS))
        constants = {name: code.broadcast(data, k) for k, (name, _) in named}
        step = Step(VectorArithmetic(code), self.system, self.layout, self.adaptive, controls, constants)
        loops = [replace(step, reach=self.reach), step] if self.reach else [step]
        with code.each_group(paths) as first:
            offsets = {
                name: code.builder.add(first, code.builder.mul(paths, WORD(row)))
                for name, row in self.layout.rows.items()
            }
            for loop in loops:
                kinds = {name: WORD if name in GENERATOR else DOUBLE for name in offsets}
                start = {name: code.load(state, offsets[name], kind) for name, kind in kinds.items()}
                for name, value in code.repeat(iterations, start, loop).items():
                    code.store(state, offsets[name], value)


def modest_reach(system: System) -> float:
    """Up to this size of a logarithm, no product in the rates is beyond exp(100) or exp(-100)."""
    leaves = {c.leaf for c in system.coordinates if not c.plain}

    def degree(formula: sp.Expr) -> float:
        if formula.is_Atom:
            return float(formula in leaves)
        if formula.is_Pow and formula.exp.is_Rational:
            return degree(formula.base) * max(abs(float(formula.exp)), 1)
        return sum(map(degree, formula.args)) if formula.is_Mul else max(map(degree, formula.args))

    highest = max(map(degree, [*system.drift, *system.variances, *system.integrands]))
    return 100 / highest if highest else 0.0


@lru_cache(maxsize=128)
def kernel_for(system: System, adaptive: bool, target: Processor) -> Kernel:
    return Kernel(system, adaptive, target)
