"""Compare `tandem qubo` with dwave-samplers' annealing and tabu search.

Every run has one core and the same time limit, and stops early at the best
known value. Clocks start with the model in memory. The peers keep their default
temperatures and tenure. Annealing is restarted with twice the sweeps each time
and its last run fills the limit, as Tandem's does, and it is charged for its C++
sampling time alone.

For each seed, the goal is the better peer's final value. The speed-up is the
time at which a peer first had that value, over the time at which Tandem had it.
Prints Markdown tables.
"""

import argparse
import hashlib
import importlib
import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BEST_KNOWN = {
    "G1": 11624,
    "G11": 564,
    "G14": 3064,
    "G22": 13359,
    "G32": 1410,
    "G43": 6660,
    "G55": 10299,
    "G70": 9595,
    "bqp50_1": 2098,
    "bqp100_1": 7970,
    "bqp250_1": 45607,
    "bqp500_1": 116586,
    "bqp1000_1": 371438,
}
ANNEAL, TABU = "dwave-sa", "dwave-tabu"
SOLVERS = ("auto", "sa", "cacm", "hbs", "ibp", "tabu", "qaoa")
SOLVER_INSTANCES = ("G22", "G32", "G55", "G70", "bqp1000_1")

# The seconds and the value of each gain, in order. Every instance is maximised.
Trace = list[tuple[float, float]]


@dataclass(frozen=True)
class Run:
    """One solver on one instance. Any solver but the two peers is Tandem's."""

    solver: str
    instance: str
    seed: int
    seconds: float
    threads: int = 1


@dataclass(frozen=True)
class Bench:
    """Where the instances and the program are."""

    data: Path
    tandem: Path

    def path(self, instance: str) -> Path:
        if instance.startswith("G"):
            return self.data / "qubo" / "gset" / f"{instance}.txt"
        return self.data / "qubo" / "bqp" / f"{instance}.qubo"

    def model(self, instance: str) -> Any:
        """Return the instance as a dimod model whose energy is minus its value."""
        dimod = importlib.import_module("dimod")
        rows = [line.split() for line in self.path(instance).read_text().splitlines()]
        is_cut = instance.startswith("G")
        bqm = dimod.BinaryQuadraticModel("SPIN" if is_cut else "BINARY")
        first = 1 if is_cut else 0
        terms = [
            (int(row[0]) - first, int(row[1]) - first, float(row[2]))
            for row in rows
            if len(row) == 3 and row[0].isdigit()
        ]
        bqm.add_linear_from((i, 0) for i in sorted({i for t in terms for i in t[:2]}))
        for i, j, weight in terms:
            if is_cut:
                bqm.add_quadratic(i, j, weight / 2)
                bqm.offset -= weight / 2
            elif i == j:
                bqm.add_linear(i, -weight)
            else:
                bqm.add_quadratic(i, j, -weight)
        return bqm

    def solve(self, instance: str, *flags: str) -> Any:
        """Run Tandem and return what it prints."""
        form = "gset" if instance.startswith("G") else "qbsolv"
        command = [str(self.tandem), "qubo", str(self.path(instance))]
        command += [f"--format={form}", "--maximize", "--json", *flags]
        return json.loads(subprocess.check_output(command))

    def execute(self, run: Run) -> Trace:
        bqm = self.model(run.instance)
        if run.solver == ANNEAL:
            return anneal(bqm, run)
        if run.solver == TABU:
            return tabu(bqm, run)
        result = self.solve(
            run.instance,
            f"--solver={run.solver}",
            f"--seed={run.seed}",
            f"--time={run.seconds}",
            f"--threads={run.threads}",
            f"--target={BEST_KNOWN[run.instance]}",
            "--trace",
        )
        low = -1 if run.instance.startswith("G") else 0
        value = -bqm.energy({i: result["sample"][i] or low for i in bqm.variables})
        if not value == result["value"] == result["trace"][-1]["value"]:
            sys.exit(f"{run}: Tandem claims {result['value']}; dimod finds {value}")
        return [(gain["seconds"], gain["value"]) for gain in result["trace"]]


def anneal(bqm: Any, run: Run) -> Trace:
    sampler = importlib.import_module("dwave.samplers").SimulatedAnnealingSampler()
    spins = bqm.change_vartype("SPIN", inplace=False)
    betas = sampler.sample(spins, num_sweeps=1).info["beta_range"]
    trace: Trace = []
    sweeps, spent, is_last = 16, 0.0, False
    while True:
        seed = 1000 * run.seed + len(trace)
        found = sampler.sample(spins, num_sweeps=sweeps, beta_range=betas, seed=seed)
        took = found.info["timing"]["sampling_ns"] / 1e9
        spent += took
        trace.append((spent, -float(found.first.energy)))
        left = sweeps * (run.seconds - spent) / took
        if is_last or left < 1 or trace[-1][1] >= BEST_KNOWN[run.instance]:
            return trace
        is_last = left < 6 * sweeps
        sweeps = int(left) if is_last else 2 * sweeps


def tabu(bqm: Any, run: Run) -> Trace:
    sampler = importlib.import_module("dwave.samplers").TabuSampler()
    binary = bqm.change_vartype("BINARY", inplace=False)
    started = time.perf_counter()
    found = sampler.sample(
        binary,
        seed=run.seed,
        timeout=int(1000 * run.seconds),
        # Its threshold is compared with the energy less the offset.
        energy_threshold=-BEST_KNOWN[run.instance] - binary.offset,
    )
    return [(time.perf_counter() - started, -float(found.first.energy))]


class Results:
    """Traces by run, kept in a file if one is named, so that a benchmark can resume."""

    def __init__(self, bench: Bench, cache: Path | None) -> None:
        self.bench, self.cache = bench, cache
        self.build = hashlib.sha256(bench.tandem.read_bytes()).hexdigest()[:12]
        self.traces: dict[str, Trace] = {}
        if cache is not None and cache.exists():
            self.traces = dict(map(json.loads, cache.read_text().splitlines()))

    def key(self, run: Run) -> str:
        return str(run) if run.solver in (ANNEAL, TABU) else f"{run} {self.build}"

    def __getitem__(self, run: Run) -> Trace:
        return self.traces[self.key(run)]

    def complete(self, runs: Iterable[Run], jobs: int) -> None:
        """Execute the runs that have no trace yet."""
        missing = [run for run in runs if self.key(run) not in self.traces]
        with ProcessPoolExecutor(jobs) as pool:
            futures = {pool.submit(self.bench.execute, run): run for run in missing}
            for future in as_completed(futures):
                run, trace = futures[future], future.result()
                self.traces[self.key(run)] = trace
                print(f"{run}: {final(trace):.0f}", file=sys.stderr)
                if self.cache is not None:
                    with self.cache.open("a") as file:
                        print(json.dumps([self.key(run), trace]), file=file)


def final(trace: Trace) -> float:
    return max(value for _, value in trace)


def time_to(trace: Trace, goal: float) -> float:
    return min((at for at, value in trace if value >= goal), default=math.inf)


def show_time(seconds: float) -> str:
    if math.isinf(seconds):
        return "not reached"
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for cells in (header, ["---"] + ["---:"] * (len(header) - 1), *rows):
        print("| " + " | ".join(cells) + " |")
    print()


def median_value(traces: Iterable[Trace]) -> str:
    return f"{statistics.median(map(final, traces)):g}"


def compare_peers(results: Results, args: argparse.Namespace) -> None:
    def runs(solver: str, name: str) -> list[Run]:
        return [Run(solver, name, s + 1, args.time) for s in range(args.seeds)]

    solvers = (ANNEAL, TABU, "auto")
    every = [run for s in solvers for name in BEST_KNOWN for run in runs(s, name)]
    results.complete(every, args.jobs)
    rows, speedups, losses = [], [], []
    for name, best_known in BEST_KNOWN.items():
        traces = [[results[run] for run in runs(solver, name)] for solver in solvers]
        theirs, ours = [], []
        for seed, (by_anneal, by_tabu, by_tandem) in enumerate(zip(*traces), 1):
            goal = final(by_anneal + by_tabu)
            theirs.append(time_to(by_anneal + by_tabu, goal))
            ours.append(time_to(by_tandem, goal))
            if final(by_tandem) < goal:
                losses.append(f"{name} seed {seed} ({final(by_tandem):g} to {goal:g})")
        peer, own = statistics.median(theirs), statistics.median(ours)
        speedups.append(peer / own)
        times = [show_time(peer), show_time(own), f"{peer / own:,.1f}"]
        rows.append([name, str(best_known), *map(median_value, traces), *times])
    print(f"One core, {args.time:g} s, median of {args.seeds} seeds:\n")
    header = ["Instance", "Best known", "D-Wave SA", "D-Wave tabu", "Tandem"]
    print_table([*header, "Peer's time", "Tandem's time", "Speed-up"], rows)
    mean = statistics.geometric_mean(speedups) if all(speedups) else 0
    print(f"Geometric mean of the speed-ups: {mean:.1f}.")
    print(f"Runs in which a peer ended higher: {', '.join(losses) or 'none'}.\n")


def compare_solvers(results: Results, args: argparse.Namespace) -> None:
    def runs(solver: str, name: str) -> list[Run]:
        return [Run(solver, name, s + 1, args.time / 10) for s in range(args.seeds)]

    every = [run for s in SOLVERS for name in SOLVER_INSTANCES for run in runs(s, name)]
    results.complete(every, args.jobs)
    rows = [
        [f"`{solver}`"] + [median_value(results[r] for r in runs(solver, n)) for n in SOLVER_INSTANCES]
        for solver in SOLVERS
    ]
    print(f"One core, {args.time / 10:g} s, median of {args.seeds} seeds:\n")
    print_table(["Solver", *SOLVER_INSTANCES], rows)


def reach_best_known(results: Results, args: argparse.Namespace) -> None:
    rows = []
    for name, goal in BEST_KNOWN.items():
        runs = [Run("auto", name, s + 1, args.time, 2) for s in range(args.seeds)]
        results.complete(runs, 1)
        times = [time_to(results[run], goal) for run in runs]
        reached = f"{sum(map(math.isfinite, times))} of {args.seeds}"
        best = f"{max(final(results[run]) for run in runs):g}"
        rows.append([name, reached, show_time(statistics.median(times)), best])
    print(f"Two cores, {args.time:g} s:\n")
    print_table(["Instance", "Seeds at the best known", "Median time", "Best"], rows)


def compare_threads(results: Results, args: argparse.Namespace) -> None:
    def wall(solver: str, seed: int, threads: int) -> float:
        started = time.perf_counter()
        flags = [f"--solver={solver}", f"--seed={seed}", f"--threads={threads}"]
        results.bench.solve("G22", *flags)
        return time.perf_counter() - started

    rows = []
    for solver in ("auto", "sa", "cacm"):
        pairs = [[wall(solver, s + 1, t) for t in (1, 2)] for s in range(args.seeds)]
        one, two = map(statistics.median, zip(*pairs))
        rows.append([f"`{solver}`", show_time(one), show_time(two), f"{one / two:.2f}"])
    print("The whole command on G22, with the fixed amount of work:\n")
    print_table(["Solver", "One core", "Two cores", "Ratio"], rows)


TABLES: dict[str, Callable[[Results, argparse.Namespace], None]] = {
    "peers": compare_peers,
    "best": reach_best_known,
    "solvers": compare_solvers,
    "threads": compare_threads,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, help="holds qubo/gset and qubo/bqp")
    add("--tandem", type=Path, required=True, help="the program")
    add("--seeds", type=int, default=5)
    add("--time", type=float, default=10.0, help="seconds for each run")
    add("--jobs", type=int, default=2, help="one-core runs at a time")
    add("--cache", type=Path, help="keep finished runs in this file, and reuse them")
    add("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    args = parser.parse_args()
    results = Results(Bench(args.data, args.tandem.resolve()), args.cache)
    for table in args.tables:
        TABLES[table](results, args)


if __name__ == "__main__":
    main()
