"""The other solvers. Each reads a job as JSON and prints its answer as JSON.

They run as separate processes: HiGHS and OR-Tools cannot share one.
"""

import csv
from collections.abc import Container
from pathlib import Path


def read_csv(path: Path | str) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def plan_of(names: str, ones: Container[str]) -> list[list[str]]:
    """Turn the binary variables that are 1 into the rows of a plan."""
    chosen: dict[str, dict[str, list[str]]] = {}
    for row in read_csv(names):
        if row["variable"] in ones:
            chosen.setdefault(row["part"], {})[row["source"]] = [row["site"], row["supplier"]]
    return [[part, *sources["primary"], *sources["secondary"]] for part, sources in chosen.items()]
