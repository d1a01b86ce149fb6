"""An order of instructions in which independent chains are interleaved.

A step is written one formula after another. LLVM keeps that order, and a processor looks too short a way
ahead to overlap, say, the exponentials with the normal draws.
"""

import heapq
from typing import Any

from llvmlite import ir

_LATENCIES = {"fdiv": 23, "fmul": 4, "fadd": 4, "fsub": 4, "fcmp": 4, "call": 4, "bitcast": 0}
_ROOT_LATENCY = 31


def _latency(instruction: Any) -> int:
    is_root = instruction.opname == "call" and instruction.callee.name.startswith("llvm.sqrt")
    return _ROOT_LATENCY if is_root else _LATENCIES.get(instruction.opname, 1)


def interleave(block: Any) -> None:
    """Reorders a block that has no load or store. Each cycle takes the most urgent ready instruction."""
    head = [i for i in block.instructions if isinstance(i, ir.PhiInstr)]
    body = block.instructions[len(head) : -1]
    position = {id(instruction): k for k, instruction in enumerate(body)}
    inputs = [{position[id(x)] for x in i.operands if id(x) in position} for i in body]
    users: list[list[int]] = [[] for _ in body]
    chain = [0] * len(body)  # the longest latency from an instruction to the end
    for k in reversed(range(len(body))):
        chain[k] = _latency(body[k]) + max((chain[user] for user in users[k]), default=0)
        for source in inputs[k]:
            users[source].append(k)

    missing, available = [len(sources) for sources in inputs], [0] * len(body)
    waiting = [(0, k) for k, count in enumerate(missing) if not count]
    ready: list[tuple[int, int]] = []
    order: list[Any] = []
    now = 0
    while waiting or ready:
        now = now if ready else max(now, waiting[0][0])
        while waiting and waiting[0][0] <= now:
            k = heapq.heappop(waiting)[1]
            heapq.heappush(ready, (-chain[k], k))
        k = heapq.heappop(ready)[1]
        order.append(body[k])
        for user in users[k]:
            available[user] = max(available[user], now + _latency(body[k]))
            missing[user] -= 1
            if not missing[user]:
                heapq.heappush(waiting, (available[user], user))
        now += 1
    block.instructions[len(head) : -1] = order
