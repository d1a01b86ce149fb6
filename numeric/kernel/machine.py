"""From an LLVM module to a function that can be called."""

import ctypes
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from numeric.errors import SimulationError
from numeric.kernel.vectors import DOUBLE, WORD, Code

CPU_VARIABLE = "ITOCHECK_CPU"

Writer = Callable[[Code, Any, Any, Any, Any], None]

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
# An aligned stack keeps spilled vectors within one cache line, which is worth a fifth of the speed.
# Without inline probes, a large stack frame calls __chkstk on Windows, which the JIT may not find.
_ATTRIBUTES = ("nounwind", "alignstack(64)", '"probe-stack"="inline-asm"')
_COMPILING = threading.Lock()  # LLVM's global context is not thread-safe


@dataclass(frozen=True)
class Processor:
    name: str
    features: str

    @property
    def doubles_per_register(self) -> int:
        flags = self.features.split(",")
        return 8 if "+avx512f" in flags else 4 if "+avx2" in flags else 2


@cache
def _host() -> Processor:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        llvm.check_jit_execution()
    except OSError as error:
        raise SimulationError(f"simulation needs to compile code in memory: {error.strerror}") from error
    try:
        return Processor(llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot read the features on every system
        return Processor("generic", "")


def processor() -> Processor:
    """This machine's, unless the environment asks for less."""
    host, wanted = _host(), os.environ.get(CPU_VARIABLE) or "host"
    choices = {"host": host, "baseline": Processor("generic", "")}
    if {"+avx2", "+fma"} <= set(host.features.split(",")):
        choices["avx2"] = Processor("haswell", "+avx2,+fma")
    if wanted not in choices:
        raise SimulationError(f"{CPU_VARIABLE} is {wanted!r}; on this machine it can be {', '.join(choices)}")
    return choices[wanted]


class _Attributes(ir.FunctionAttributes):  # type: ignore[misc]
    _known = frozenset(_ATTRIBUTES)  # llvmlite lists no attribute that has a value


def module_of(write: Writer, lanes: int) -> Any:
    """A module whose one function is run(state, paths, data, iterations)."""
    module = ir.Module()
    arguments = [DOUBLE.as_pointer(), WORD, DOUBLE.as_pointer(), WORD]
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), arguments), "run")
    function.attributes = _Attributes(_ATTRIBUTES)
    code = Code(function, lanes)
    write(code, *function.args)
    code.finish()
    return module


class Routine:
    """A module's function as machine code. A call releases the GIL."""

    def __init__(self, module: Any, target: Processor) -> None:
        with _COMPILING:
            # These defaults are the portable ones: llvmlite then emits ELF on Windows, and on ARM uses a
            # memory manager that keeps the code within reach of its constants.
            machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
                cpu=target.name, features=target.features, opt=2, jit=True
            )
            module.triple = machine.triple
            parsed = llvm.parse_assembly(str(module))
            parsed.verify()
            self._engine = llvm.create_mcjit_compiler(parsed, machine)  # it owns the code
            self._engine.finalize_object()
            self.run = _SIGNATURE(self._engine.get_function_address("run"))
