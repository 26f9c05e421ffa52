"""Measure `tandem solve` and `tandem front` against best known values and proved optima."""

import statistics
from collections.abc import Callable
from pathlib import Path

from harness import Run, Tandem, parser

# From a separate implementation's longest runs. They are not proved optimal.
BEST_KNOWN = {
    "1,1,1,1": 1.284494,
    "1,0,0,0": 1.355577,
    "0,1,0,0": 1.273870,
    "0,0,1,0": 0.674689,
    "0,0,0,1": 1.032731,
    "1,1,0,0": 1.314748,
    "1,1,1,7": 1.170740,
}
BEST_KNOWN_X10 = 2.357513
QAPLIB = {
    "chr12a": 9552,
    "chr15a": 9896,
    "chr18a": 11098,
    "chr20a": 2192,
    "chr22a": 6156,
    "chr25a": 3796,
}

Measure = Callable[..., list[Run]]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def solve_row(name: str, seconds: int, runs: list[Run], best_known: float) -> None:
    plans = [run.output["plans"][0] for run in runs]
    objective = statistics.median(plan["objective"] for plan in plans)
    worst = max(plan["objective"] for plan in plans)
    row(
        name,
        f"{seconds} s",
        f"{objective:.6f}",
        f"{objective / best_known - 1:+.3%}",
        f"{worst / best_known - 1:+.3%}",
        f"{statistics.median(plan['gap'] for plan in plans):.2%}",
        f"{max(run.seconds for run in runs):.2f} s",
        f"{max(run.megabytes for run in runs):.0f} MB",
    )


def solve_header(first: str) -> None:
    header(first, "Limit", "Median", "Over best known", "Worst", "Proved gap", "Longest", "Memory")


def paper(measure: Measure, data: Path, seconds: int) -> None:
    solve_header("Weights")
    for weights, best_known in BEST_KNOWN.items():
        runs = measure("solve", data / "airbus/paper", "--weights", weights, "--time", seconds)
        solve_row(weights, seconds, runs, best_known)


def x10(measure: Measure, data: Path) -> None:
    solve_header("Network")
    runs = measure("solve", data / "aircraft-x10", "--time", 20)
    solve_row("aircraft-x10", 20, runs, BEST_KNOWN_X10)


def qaplib(measure: Measure, data: Path) -> None:
    header("Network", "Optimum", "Reached", "Proved", "Median time to reach", "To end")
    for name, optimum in QAPLIB.items():
        runs = measure("solve", data / "qaplib" / name, "--weights", "0,1,0,0", "--time", 10)
        plans = [run.output["plans"][0] for run in runs]
        scale = runs[0].output["scales"]["cost"]
        row(
            name,
            optimum,
            f"{sum(round(plan['objective'] * scale) == optimum for plan in plans)}/{len(runs)}",
            f"{sum(plan['status'] == 'optimal' for plan in plans)}/{len(runs)}",
            f"{statistics.median(plan['trace'][-1]['seconds'] for plan in plans):.2f} s",
            f"{statistics.median(run.seconds for run in runs):.2f} s",
        )


def front(measure: Measure, data: Path) -> None:
    header("Limit", "Median hypervolume", "Least", "Longest", "Memory")
    runs = measure("front", data / "airbus/paper", "--time", 30, "--reference", "3,5,4.5,5.5")
    volumes = [run.output["hypervolume"]["value"] for run in runs]
    row(
        "30 s",
        f"{statistics.median(volumes):.2f}",
        f"{min(volumes):.2f}",
        f"{max(run.seconds for run in runs):.2f} s",
        f"{max(run.megabytes for run in runs):.0f} MB",
    )


TABLES: dict[str, Callable[[Measure, Path], None]] = {
    "paper-2s": lambda measure, data: paper(measure, data, 2),
    "paper-10s": lambda measure, data: paper(measure, data, 10),
    "x10": x10,
    "qaplib": qaplib,
    "front": front,
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    args = arguments.parse_args()
    if args.data is None:
        arguments.error("give --data or set TANDEM_DATA")

    def measure(*command: object) -> list[Run]:
        return [
            Tandem(args.tandem).run(*command, "--seed", seed, "--threads", 2, "--json", "--quiet")
            for seed in range(1, args.seeds + 1)
        ]

    for name in args.tables:
        TABLES[name](measure, args.data)


if __name__ == "__main__":
    main()
