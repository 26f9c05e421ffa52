"""Compare Tandem's simulator with PennyLane's lightning.qubit.

Runs IQTS on the Airbus network and saves its circuits. From each run it takes
the circuit with the most amplitudes, which is the hardest for Tandem, and has
lightning.qubit run the saved OpenQASM. Both get one core. Prints a Markdown
table, and fails if any probability differs by more than 1e-9.
"""

import importlib
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import harness

TOLERANCE = 1e-9
GATE = re.compile(r"(\w+)(?:\((.+)\))? q\[(\d+)\](?:, q\[(\d+)\])?;")
PENNYLANE_NAMES = {
    "x": "PauliX",
    "h": "Hadamard",
    "rx": "RX",
    "ry": "RY",
    "rz": "RZ",
    "cnot": "CNOT",
    "xx": "IsingXX",
    "yy": "IsingYY",
    "zz": "IsingZZ",
}


@dataclass(frozen=True)
class Gate:
    name: str  # in PennyLane
    angles: list[float]
    wires: list[int]


@dataclass(frozen=True)
class Circuit:
    qubits: int
    gates: list[Gate]
    probabilities: dict[str, float]  # Tandem's; any other outcome's is zero
    seconds: float  # Tandem's, to simulate it and draw its shots


@dataclass(frozen=True)
class Comparison:
    circuit: Circuit
    seconds: float  # lightning's
    difference: float  # the largest, over all 2**qubits outcomes


def parse(source: str) -> list[Gate]:
    """Read Braket's dialect, joining each xx and yy into one gate to spare the peer."""
    gates: list[Gate] = []
    for line in source.splitlines():
        if line.startswith(("OPENQASM", "bit[", "qubit[", "b[")):
            continue
        match = GATE.fullmatch(line)
        if match is None:
            raise ValueError(f"not a gate: {line}")
        name, angle, *wires = match.groups()
        angles = [float(angle)] if angle else []
        gate = Gate(PENNYLANE_NAMES[name], angles, [int(w) for w in wires if w])
        if name == "yy" and gates[-1:] == [Gate("IsingXX", angles, gate.wires)]:
            gates[-1] = Gate("IsingXY", [-2 * angles[0]], gate.wires)
        else:
            gates.append(gate)
    return gates


def hardest_circuit(tandem: Path, network: Path, qubits: int, seed: int) -> Circuit:
    with tempfile.TemporaryDirectory() as folder:
        flags = (
            f"--solver iqts --subtree 4 --qubits {qubits} --steps 20 "
            f"--depth 1 --shots 1024 --seed {seed} --threads 1 --gap 99% --quiet "
            "--save-probabilities --save-circuits"
        )
        command = [str(tandem), "solve", str(network), *flags.split(), folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        records = {path: json.loads(path.read_text()) for path in sorted(Path(folder).glob("*.json"))}
        full = [path for path, record in records.items() if record["qubits"] == qubits]
        if not full:
            sys.exit(f"seed {seed} gave no circuit of {qubits} qubits")
        path = max(full, key=lambda path: len(records[path]["probabilities"]))
        gates = parse(path.with_suffix(".qasm").read_text())
    return Circuit(qubits, gates, records[path]["probabilities"], records[path]["seconds"])


def compare(qml: Any, circuit: Circuit) -> Comparison:
    """Time the device alone: not its creation, nor building or checking the tape."""
    operations = [getattr(qml, gate.name)(*gate.angles, wires=gate.wires) for gate in circuit.gates]
    tape = qml.tape.QuantumScript(operations, [qml.probs(wires=range(circuit.qubits))])
    device = qml.device("lightning.qubit", wires=circuit.qubits)
    started = time.perf_counter()
    probabilities = device.execute(tape)
    seconds = time.perf_counter() - started
    for outcome, probability in circuit.probabilities.items():
        probabilities[int(outcome, 2)] -= probability
    return Comparison(circuit, seconds, float(abs(probabilities).max()))


def row(runs: list[Comparison]) -> str:
    ratios = [run.seconds / run.circuit.seconds for run in runs]
    cells = [
        str(runs[0].circuit.qubits),
        f"{statistics.median(len(run.circuit.gates) for run in runs):.0f}",
        f"{statistics.median(len(run.circuit.probabilities) for run in runs):,.0f}",
        f"{statistics.median(run.circuit.seconds for run in runs) * 1000:.2f} ms",
        f"{statistics.median(run.seconds for run in runs):.2f} s",
        f"{statistics.median(ratios):,.0f}",
        f"{min(ratios):,.0f}",
        f"{max(run.difference for run in runs):.0e}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--qubits", type=int, nargs="+", default=[20, 22, 25])
    args = parser.parse_args()
    if args.data is None:
        parser.error("give --data or set TANDEM_DATA")

    os.environ["OMP_NUM_THREADS"] = "1"  # read when the library loads
    qml = importlib.import_module("pennylane")
    print(
        "| Qubits | Gates | Amplitudes | Tandem | lightning.qubit "
        "| Times faster | Least | Largest difference |"
    )
    print("|---:" * 8 + "|")
    agree = True
    for qubits in args.qubits:
        runs = [
            compare(
                qml,
                hardest_circuit(args.tandem.resolve(), args.data / "airbus/paper", qubits, seed),
            )
            for seed in range(1, args.seeds + 1)
        ]
        agree &= all(run.difference <= TOLERANCE for run in runs)
        print(row(runs), flush=True)
    print(f"\nMedians of {args.seeds} circuits a size; PennyLane {qml.__version__}.")
    if not agree:
        sys.exit(f"the probabilities differ by more than {TOLERANCE}")


if __name__ == "__main__":
    main()
