"""What the supply-chain benchmarks share: arguments, Tandem, cores and the cache."""

import argparse
import csv
import json
import os
import queue
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
PLAN_COLUMNS = ["part", "primary_site", "primary_supplier", "secondary_site", "secondary_supplier"]
NO_PLAN = 4  # Tandem's exit code

T = TypeVar("T")
R = TypeVar("R")


def parser(description: str | None) -> argparse.ArgumentParser:
    """Return a parser of the arguments that every benchmark takes."""
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--tandem", type=Path, required=True, help="the binary")
    result.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("TANDEM_DATA"),
        help="the folder that holds airbus/paper (default: $TANDEM_DATA)",
    )
    result.add_argument("--seeds", type=positive, default=3, help="runs of each case")
    return result


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def networks(data: Path | None) -> dict[str, Path]:
    """Return the networks to compare on. The paper's is left out if it is absent."""
    found = {"aircraft": HERE.parent / "internal/example/data/aircraft"}
    if data is not None and (data / "airbus/paper").is_dir():
        return {"airbus/paper": data.resolve() / "airbus/paper"} | found
    print("airbus/paper is left out: give --data or set TANDEM_DATA", file=sys.stderr)
    return found


@dataclass(frozen=True)
class Run:
    """One whole command, from its start to its exit."""

    output: Any  # None if it found no plan
    seconds: float
    megabytes: float  # peak resident memory


@dataclass(frozen=True)
class Tandem:
    binary: Path

    def run(self, *args: object) -> Run:
        """Run a command that prints JSON or nothing."""
        command = [str(self.binary.resolve()), *map(str, args)]
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            started = time.perf_counter()
            process = subprocess.Popen(command, stdout=output, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if process.returncode not in (0, NO_PLAN):
                raise RuntimeError(f"{' '.join(command)}: {errors.read().decode()}")
            wanted = process.returncode == 0 and "--json" in command
            return Run(json.load(output) if wanted else None, seconds, usage.ru_maxrss / 1024)

    def evaluate(self, network: Path, plan: Sequence[Sequence[str]], weights: Sequence[float]) -> Any:
        """Score a peer's plan. It is an error if the plan breaks a constraint."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plan.csv")
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([PLAN_COLUMNS, *plan])
            result = self.run("eval", network, path, "--json", "--weights", ",".join(map(str, weights)))
        return result.output["plans"][0]

    def peer(self, script: str, package: str, network: Path, seconds: float, seed: int) -> Any:
        """Return what a peer finds. Each case is run once and then read from .cache."""
        fingerprint = self.run("check", network, "--json").output["input"]["fingerprint"]
        case = f"{script}-{metadata.version(package)}-{fingerprint[:12]}-{seconds:g}s-{seed}"
        cached = HERE / ".cache" / f"{case}.json"
        if not cached.exists():
            with tempfile.TemporaryDirectory() as folder:
                model, names = Path(folder, "model.mps"), Path(folder, "names.csv")
                self.run("export", network, "--format", "mps", "--out", model, "--names", names)
                job = {"network": str(network), "model": str(model), "names": str(names)}
                scales = self.run("check", network, "--json").output["scales"]
                answer = subprocess.run(
                    [sys.executable, "-m", f"peers.{script}"],
                    input=json.dumps(job | {"scales": scales, "seconds": seconds, "seed": seed}),
                    cwd=HERE,
                    stdout=subprocess.PIPE,
                    text=True,
                    check=True,
                ).stdout
            cached.parent.mkdir(exist_ok=True)
            cached.write_text(answer)
        return json.loads(cached.read_text())


def on_one_core_each(work: Callable[[T], R], cases: Iterable[T]) -> list[R]:
    """Run the cases side by side. Each, and all that it starts, has a core to itself."""
    free: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in sorted(os.sched_getaffinity(0)):
        free.put(core)

    def claim_a_core() -> None:
        os.sched_setaffinity(0, {free.get()})

    with ThreadPoolExecutor(free.qsize(), initializer=claim_a_core) as pool:
        return list(pool.map(work, cases))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> None:
    """Print Markdown, with the columns after the first few aligned as numbers."""
    print("| " + " | ".join(header) + " |")
    print("|---" * text_columns + "|---:" * (len(header) - text_columns) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |")
