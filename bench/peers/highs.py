"""HiGHS on the exported MILP, with its default settings and one thread."""

import importlib
import json
import sys
import time
from typing import Any

from . import plan_of


def solve(job: dict[str, Any]) -> dict[str, Any]:
    highs = importlib.import_module("highspy").Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", job["seed"])
    highs.setOptionValue("time_limit", float(job["seconds"]))
    highs.readModel(job["model"])

    improved: list[float] = []
    highs.cbMipImprovingSolution.subscribe(lambda _: improved.append(time.perf_counter()))
    started = time.perf_counter()
    highs.run()
    answer = {"seconds": time.perf_counter() - started, "bound": highs.getInfo().mip_dual_bound}
    if not improved:
        return answer
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return answer | {
        "objective": highs.getInfo().objective_function_value,
        "found": improved[-1] - started,
        "plan": plan_of(job["names"], {name for name, value in values if value > 0.5}),
    }


if __name__ == "__main__":
    json.dump(solve(json.load(sys.stdin)), sys.stdout)
