"""Runs OpenQASM on Amazon's local simulator: a JSON request and reply per line.

A request has "action", as sent to CreateQuantumTask, and "shots". With shots,
the reply is the task's results.json. With none, it lists the probability of
every bit string in ascending order, qubit 0 being the leftmost bit.
"""

# mypy: disable-error-code="import-untyped"

import json
import sys
import zlib
from unittest import mock

import numpy as np
from braket.default_simulator import StateVectorSimulator
from braket.ir.openqasm import Program
from braket.schema_common import BraketSchemaBase


def answer(action: str, shots: int) -> str:
    program = BraketSchemaBase.parse_raw_schema(action)
    if not isinstance(program, Program):
        raise TypeError(f"the action is a {type(program)}")
    if shots:
        seeded = np.random.default_rng(zlib.crc32(action.encode()))
        with mock.patch("numpy.random.default_rng", return_value=seeded):
            return str(StateVectorSimulator().run(program, shots=shots).json())
    gates = [line for line in program.source.splitlines() if "measure" not in line]
    program.source = "\n".join([*gates, "#pragma braket result probability"])
    result = StateVectorSimulator().run(program, shots=0)
    return json.dumps([float(p) for p in result.resultTypes[0].value])


for request in sys.stdin:
    print(answer(**json.loads(request)), flush=True)
