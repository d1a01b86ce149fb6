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

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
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


class Routine:
    """run(state, paths, data, iterations) as machine code. A call releases the GIL."""

    def __init__(
        self, write: Callable[[Code, Any, Any, Any, Any], None], lanes: int, target: Processor
    ) -> None:
        module = ir.Module()
        arguments = [DOUBLE.as_pointer(), WORD, DOUBLE.as_pointer(), WORD]
        function = ir.Function(module, ir.FunctionType(ir.VoidType(), arguments), "run")
        function.attributes.add("nounwind")
        code = Code(function, lanes)
        write(code, *function.args)
        code.finish()
        with _COMPILING:
            module.triple = llvm.get_process_triple()
            machine = llvm.Target.from_triple(module.triple).create_target_machine(
                cpu=target.name, features=target.features, opt=2, jit=True
            )
            parsed = llvm.parse_assembly(str(module))
            parsed.verify()
            try:
                self._engine = llvm.create_mcjit_compiler(parsed, machine)  # it owns the code
                self._engine.finalize_object()
            except (RuntimeError, OSError) as error:
                raise SimulationError(f"this system does not let LLVM make machine code: {error}") from error
            self.run = _SIGNATURE(self._engine.get_function_address("run"))
