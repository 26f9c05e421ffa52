"""Repair and evaluation of a population, compiled by Numba.

A genome holds the options of each part's primary and secondary, and last the
index of its route weights.
"""

import importlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from .model import SHARES, Floats, Ints, Model

F = TypeVar("F", bound=Callable[..., Any])

TOLERANCE = 1e-9
DRAWS = 200  # for a pair of sources that obeys the rules
MOVES = 2000  # to bring the workshares into their windows


def compiled(function: F) -> F:
    return cast(F, importlib.import_module("numba").njit(function))


@compiled
def seed_repair(seed: int) -> None:
    np.random.seed(seed)


@compiled
def obeys(m: Model, x: Ints, i: int) -> bool:
    """Report whether a part's sources make a pair, and can supply its parent's."""
    first, second, parent = x[2 * i], x[2 * i + 1], m.parent[i]
    if first != second if m.single[i] else m.zone[i, first] == m.zone[i, second]:
        return False
    for a in range(2 if parent >= 0 else 0):
        for b in range(2):
            route = m.transport[0, i, m.site[i, x[2 * i + a]], m.site[parent, x[2 * parent + b]], 0]
            if np.isinf(route) and (a == b or not m.immobile[i]):
                return False
    return True


@compiled
def assign(m: Model, x: Ints, i: int, source: int, option: int) -> None:
    x[2 * i + source] = option
    if m.single[i]:
        x[2 * i + 1 - source] = option


@compiled
def excess(m: Model, loads: Floats, h: int) -> float:
    over: float = max(m.low[h] - loads[h], loads[h] - m.high[h])
    return over if over > TOLERANCE else 0.0


@compiled
def carry(m: Model, x: Ints, loads: Floats, i: int, sign: int) -> float:
    """Add or remove a part's loads, and return the change in total excess."""
    change = 0.0
    for a in range(2):
        for h in (m.site[i, x[2 * i + a]], m.supplier[i, x[2 * i + a]]):
            change -= excess(m, loads, h)
            loads[h] += sign * SHARES[a] * m.value[i]
            change += excess(m, loads, h)
    return change


@compiled
def workshares(m: Model, x: Ints) -> tuple[Floats, float]:
    """Return the workshares and their total excess."""
    loads, total = np.zeros(len(m.low)), m.low.sum()
    for i in range(len(m.parent)):
        total += carry(m, x, loads, i, 1)
    return loads, total


@compiled
def fits_in(m: Model, x: Ints, i: int) -> bool:
    for j in range(i + 1, len(m.parent)):
        if m.parent[j] == i and not obeys(m, x, j):
            return False
    return obeys(m, x, i)


@compiled
def repair(m: Model, population: Ints) -> None:
    """Redraw the sources that break a rule, from the root down. Then move sources until the windows hold."""
    for x in population:
        for i in range(len(m.parent)):
            for _ in range(DRAWS):
                if obeys(m, x, i):
                    break
                assign(m, x, i, np.random.randint(2), np.random.randint(m.choices[i]))
        loads, total = workshares(m, x)
        for _ in range(MOVES):
            if total <= TOLERANCE:
                break
            i = np.random.randint(len(m.parent))
            old = x[2 * i], x[2 * i + 1]
            change = carry(m, x, loads, i, -1)
            assign(m, x, i, np.random.randint(2), np.random.randint(m.choices[i]))
            change += carry(m, x, loads, i, 1)
            if change < -TOLERANCE and fits_in(m, x, i):
                total += change
            else:
                carry(m, x, loads, i, -1)
                x[2 * i], x[2 * i + 1] = old
                carry(m, x, loads, i, 1)


@compiled
def evaluate(m: Model, population: Ints) -> tuple[Floats, Floats]:
    """Return each genome's four KPIs, and how far it is from feasible."""
    kpis, violation = np.zeros((len(population), 4)), np.zeros(len(population))
    for n, x in enumerate(population):
        loads, total = workshares(m, x)
        kpis[n, 3], violation[n] = np.nansum((loads - m.target) ** 2) / 100, total if total > TOLERANCE else 0
        for i, parent in enumerate(m.parent):
            if not obeys(m, x, i):
                violation[n] += 100
                continue
            for a in range(2):
                for k in range(3):
                    figure = m.production[i, x[2 * i + a], k]
                    for b in range(0 if parent < 0 or m.immobile[i] else 2):
                        figure += m.transport[
                            x[-1], i, m.site[i, x[2 * i + a]], m.site[parent, x[2 * parent + b]], k
                        ]
                    kpis[n, k] += SHARES[a] * figure
    return kpis, violation
