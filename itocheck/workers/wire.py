"""Messages between a command and its workers: pickles, each after its length."""

import io
import pickle
import struct
import sys
from enum import Enum, auto
from typing import IO, Any

_LENGTH = struct.Struct("!Q")


class Event(Enum):
    STARTED = auto()  # imports and unpickling are over, and the job's clock starts
    PROGRESS = auto()  # with the fraction that is done
    VALUE = auto()  # with a result, which a later one may supersede
    DONE = auto()
    REFUSED = auto()  # with an ItocheckError
    CRASHED = auto()  # with a summary and a traceback


def _as_it_stands(node: type, arguments: tuple[object, ...]) -> object:
    return node(*arguments, evaluate=False)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        # SymPy evaluates what it unpickles: 2*(x + y) would come back as 2*x + 2*y, and 1 < 2 as True.
        sp = sys.modules.get("sympy")
        if sp is None or not isinstance(value, sp.Basic):
            return NotImplemented
        eager = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Max, sp.Min, sp.Rel, sp.And, sp.Or)
        return (_as_it_stands, (type(value), value.args)) if isinstance(value, eager) else NotImplemented


def pack(value: object) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer, pickle.HIGHEST_PROTOCOL).dump(value)
    return buffer.getvalue()


def unpack(packed: bytes) -> Any:
    return pickle.loads(packed)


def send(stream: IO[bytes], packed: bytes) -> None:
    stream.write(_LENGTH.pack(len(packed)) + packed)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """The next message, or None once the other side has gone."""
    header = stream.read(_LENGTH.size)
    if len(header) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(header)
    packed = stream.read(length)
    return packed if len(packed) == length else None
