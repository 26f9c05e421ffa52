"""Measure how time and memory grow with the size of a generated network.

The first plan is that of `tandem check`, which loads the network, searches
until the evaluator accepts a plan, and exits. `tandem solve` then gets a fixed
time. All cores are used.
"""

import statistics
import tempfile
from pathlib import Path

from harness import Tandem, parser, print_table

COLUMNS = {
    "Options": "{:,.0f}",
    "First plan": "{:.2f} s",
    "Its memory": "{:.0f} MB",
    "Solve": "{:.1f} s",
    "Solve's memory": "{:.0f} MB",
    "Proved gap": "{:.1%}",
}


def measure(tandem: Tandem, parts: int, seconds: float, seed: int) -> list[float]:
    """Return a figure for each of COLUMNS."""
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder, "network")
        tandem.run("generate", network, "--parts", parts, "--seed", seed)
        first = tandem.run("check", network, "--json")
        solved = tandem.run("solve", network, "--json", "--time", f"{seconds:g}s")
    if first.output is None or solved.output is None:
        raise RuntimeError(f"no plan for {parts} parts with seed {seed}")
    options, gap = first.output["counts"]["options"], solved.output["plans"][0].get("gap", 1)
    return [options, first.seconds, first.megabytes, solved.seconds, solved.megabytes, gap]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--parts", type=int, nargs="+", default=[48, 480, 4800])
    arguments.add_argument("--seconds", type=float, default=10, help="the time of each solve")
    args = arguments.parse_args()

    rows = []
    for parts in args.parts:
        runs = [measure(Tandem(args.tandem), parts, args.seconds, seed) for seed in range(1, args.seeds + 1)]
        medians = map(statistics.median, zip(*runs, strict=True))
        rows.append([f"{parts:,}", *map(str.format, COLUMNS.values(), medians)])
    print_table(["Parts", *COLUMNS], rows, text_columns=0)
    print(f"\nNetworks of each size: {args.seeds}.")


if __name__ == "__main__":
    main()
