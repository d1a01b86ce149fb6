"""Kernels for other processors: run where this machine can, and otherwise compiled and read."""

import re

import llvmlite.binding as llvm
import numpy as np
import pytest
from toy_models import Toy

from numeric.errors import SimulationError
from numeric.kernel.machine import CPU_VARIABLE, module_of, processor
from numeric.kernel.program import kernel_for
from numeric.problem import problem_of

TOY = Toy(
    [
        "dx = (x*(2 + sin(t) - x) - y*(1 - exp(-x/y^m))/2) dt + x/3 dW1 + z*x dN",
        "dy = y*(log(1 + x) + cos(t) - sqrt(y)) dt + y/3 dW2",
    ],
    {"x": 1, "y": 1},
    {"m": 0.5},
    laws={"N": {"rate": 1, "mark": "uniform(-0.5, 0.5)"}},
    jumps={"N": "compensated"},
)


def paths_on(cpu, monkeypatch, step):
    monkeypatch.setenv(CPU_VARIABLE, cpu)
    return TOY.run(paths=50, horizon=2, step=step).coordinates


@pytest.mark.parametrize("step", [None, 0.01])
def test_a_baseline_processor_differs_only_by_rounding(monkeypatch, step):
    """Without fused multiplication the normal draws, which have single precision, round differently."""
    np.testing.assert_allclose(
        paths_on("baseline", monkeypatch, step), paths_on("host", monkeypatch, step), atol=1e-6
    )


def test_avx2_gives_the_same_bits_as_wider_vectors(monkeypatch):
    if "+avx512f" not in processor().features:
        pytest.skip("needs a processor with AVX-512")
    np.testing.assert_array_equal(paths_on("avx2", monkeypatch, None), paths_on("host", monkeypatch, None))


def test_an_unknown_processor_is_refused(monkeypatch):
    with pytest.raises(SimulationError, match="can be host, baseline"):
        paths_on("abacus", monkeypatch, None)


@pytest.mark.parametrize(
    "triple",
    [
        "x86_64-unknown-linux-gnu",
        "x86_64-pc-windows-msvc-elf",
        "arm64-apple-darwin",
        "aarch64-unknown-linux-gnu",
    ],
)
def test_the_kernel_needs_no_library_on_any_system(triple):
    """A call of exp, fma or __chkstk would depend on what the JIT happens to find in the process."""
    kernel = kernel_for(problem_of(TOY.model, TOY.example, (), ()).system, True, processor())
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        machine = llvm.Target.from_triple(triple).create_target_machine(cpu="generic", jit=True)
    except RuntimeError:
        pytest.skip("this build of llvmlite lacks the target")
    module = module_of(kernel.write, 4)
    module.triple = triple
    assembly = machine.emit_assembly(llvm.parse_assembly(str(module)))
    assert "sqrt" in assembly
    assert not re.findall(r"^\s+(?:callq?|bl|blr)\s.*", assembly, re.MULTILINE)
