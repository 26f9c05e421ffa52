"""pymoo's NSGA-III, with a repair step.

Its clock is processor time, and starts once the routes are found and the code
is compiled. NSGA-II does worse here, and so does eliminating duplicates.
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from . import kernels
from .model import ROUTE_WEIGHTS, Ints, Model, load

POPULATION = 200  # as many plans as Tandem keeps
MUTATIONS = 2  # genes redrawn in each child, on average


def pymoo(path: str) -> Any:
    module, name = path.rsplit(".", 1)
    return getattr(importlib.import_module("pymoo." + module), name)


def subclass(base: str, name: str, method: Callable[..., Any]) -> Any:
    """Extend one of pymoo's untyped classes by one method."""
    return type("Sourcing", (pymoo(base),), {name: method})


def evolve(m: Model, seconds: float, seed: int) -> Any:
    rng, sizes = np.random.default_rng(seed), np.append(np.repeat(m.choices, 2), len(ROUTE_WEIGHTS))

    def evaluate(_self: Any, x: Ints, out: dict[str, Any], *_args: Any, **_options: Any) -> None:
        out["F"], out["G"] = kernels.evaluate(m, x.astype(np.int64))

    def repair(_self: Any, _problem: Any, x: Ints, **_options: Any) -> Ints:
        x = x.astype(np.int64)
        kernels.repair(m, x)
        return x

    def mutate(_self: Any, _problem: Any, x: Ints, **_options: Any) -> Ints:
        return np.where(rng.random(x.shape) < MUTATIONS / len(sizes), rng.integers(sizes, size=x.shape), x)

    kernels.seed_repair(seed)
    start = repair(None, None, rng.integers(sizes, size=(POPULATION, len(sizes))))
    kernels.evaluate(m, start)  # compiles it, before the clock starts
    problem = subclass("core.problem.Problem", "_evaluate", evaluate)
    algorithm = pymoo("algorithms.moo.nsga3.NSGA3")(
        ref_dirs=pymoo("util.ref_dirs.get_reference_directions")("das-dennis", 4, n_partitions=8),
        pop_size=POPULATION,
        sampling=start,
        # The genes are in depth-first order, so a segment tends to hold whole subtrees.
        crossover=pymoo("operators.crossover.pntx.TwoPointCrossover")(),
        mutation=subclass("core.mutation.Mutation", "_do", mutate)(),
        repair=subclass("core.repair.Repair", "_do", repair)(),
        eliminate_duplicates=False,
    )
    algorithm.setup(
        problem(n_var=len(sizes), n_obj=4, n_ieq_constr=1, xl=0, xu=sizes - 1),
        seed=seed,
        termination=("n_gen", sys.maxsize),
    )
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        algorithm.next()
    return algorithm


def solve(job: dict[str, Any]) -> dict[str, Any]:
    m, options = load(job)
    algorithm = evolve(m, job["seconds"], job["seed"])
    plans = []
    for x, kpis, violation in zip(*algorithm.pop.get("X", "F", "CV"), strict=True):
        if violation[0] <= 0:
            sources = [(own[x[2 * i]], own[x[2 * i + 1]]) for i, own in enumerate(options)]
            rows = [[a["part"], a["site"], a["supplier"], b["site"], b["supplier"]] for a, b in sources]
            plans.append({"plan": rows, "weights": [*ROUTE_WEIGHTS[x[-1]], 0], "kpis": list(kpis)})
    return {"generations": algorithm.n_gen, "plans": plans}


if __name__ == "__main__":
    json.dump(solve(json.load(sys.stdin)), sys.stdout)
