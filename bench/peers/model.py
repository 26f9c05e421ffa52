"""The sourcing problem as arrays, for a peer that needs its own evaluation.

It covers what the benchmark networks use: the default flow and primary share.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import read_csv

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Row = dict[str, str]

FIGURES = ("co2", "cost", "time")
SHARES = (0.8, 0.2)

# The routes that a plan may take: the cheapest under one of these weights.
ROUTE_WEIGHTS = [(1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1)]


class Model(NamedTuple):
    """Parts are in depth-first order. Holders are the sites, then the suppliers."""

    parent: Ints
    value: Floats
    single: Ints
    immobile: Ints
    choices: Ints  # how many options
    site: Ints  # [part, option]
    supplier: Ints
    zone: Ints  # differs between a part's two sources
    production: Floats  # [part, option, KPI]
    transport: Floats  # [routes, part, from, to, KPI]; infinite without a route
    low: Floats  # [holder]
    high: Floats
    target: Floats  # NaN for none


def number(row: Row, column: str, default: float) -> float:
    return float(row.get(column) or default)


def depth_first(parts: list[Row], parent: str = "", level: int = 0) -> list[tuple[Row, int]]:
    children = [part for part in parts if part["parent"] == parent]
    return [
        node for part in children for node in [(part, level), *depth_first(parts, part["part"], level + 1)]
    ]


def usable_lanes(part: Row, modes: dict[str, Row], lanes: list[Row]) -> list[Row]:
    def fits(mode: Row) -> bool:
        carries = {name.strip() for name in mode.get("carries", "").split(";")} - {""}
        allowed = not carries or bool(carries & {part["part"], part.get("freight")})
        return (
            allowed and part.get("freight") != "immobile" and float(part["volume"]) <= float(mode["capacity"])
        )

    fitting = {name for name, mode in modes.items() if fits(mode)}
    return [lane for lane in lanes if lane["mode"] in fitting]


def cheapest_routes(ends: Ints, legs: Floats, weights: Floats, transit: list[bool]) -> Floats:
    """Return the KPIs of the cheapest route between any two sites (Floyd-Warshall)."""
    weights = weights + 1e-9  # breaks ties by the plain sum
    kpis = np.full((len(transit), len(transit), 3), np.inf)
    dearest_first = np.argsort(-(legs @ weights))
    kpis[ends[dearest_first, 0], ends[dearest_first, 1]] = legs[dearest_first]
    kpis[np.diag_indices(len(transit))] = 0
    for via in np.flatnonzero(transit):
        detour = kpis[:, via, None] + kpis[None, via]
        kpis = np.where((detour @ weights < kpis @ weights)[..., None], detour, kpis)
    return kpis


def transport_of(
    folder: str, tree: list[tuple[Row, int]], sites: list[Row], scales: Floats
) -> tuple[Floats, Ints]:
    """Return Model.transport and Model.immobile."""
    index = {site["site"]: k for k, site in enumerate(sites)}
    transit = [site.get("transit") != "no" for site in sites]
    modes = {mode["mode"]: mode for mode in read_csv(f"{folder}/modes.csv")}
    lanes = read_csv(f"{folder}/lanes.csv")
    lanes += [
        lane | {"from": lane["to"], "to": lane["from"]} for lane in lanes if lane.get("both_ways") == "yes"
    ]

    transport, immobile = [], []
    for part, level in tree:
        usable = usable_lanes(part, modes, lanes)
        ends = np.array(
            [[index[lane["from"]], index[lane["to"]]] for lane in usable], dtype=np.int64
        ).reshape(-1, 2)
        legs = np.array([[float(lane[f]) for f in FIGURES] for lane in usable]).reshape(-1, 3) / scales
        legs[:, :2] *= np.array(
            [float(part["volume"]) / float(modes[lane["mode"]]["capacity"]) for lane in usable]
        )[:, None]
        legs[:, 2] *= level
        transport.append([cheapest_routes(ends, legs, np.array(w), transit) for w in ROUTE_WEIGHTS])
        immobile.append(not usable)
    return np.ascontiguousarray(np.swapaxes(transport, 0, 1)), np.array(immobile, dtype=np.int64)


def load(job: dict[str, Any]) -> tuple[Model, list[list[Row]]]:
    """Return the model, and each part's options. These are the ones that Tandem's reduction keeps."""
    folder, scales = job["network"], np.array([job["scales"][f] for f in FIGURES])
    tree = depth_first(read_csv(f"{folder}/parts.csv"))
    sites, suppliers = read_csv(f"{folder}/sites.csv"), read_csv(f"{folder}/suppliers.csv")
    site_index = {site["site"]: k for k, site in enumerate(sites)}
    supplier_index = {supplier["supplier"]: len(sites) + k for k, supplier in enumerate(suppliers)}
    kept = {(row["part"], row["site"], row["supplier"]) for row in read_csv(job["names"])}
    rows = [
        row
        for row in read_csv(f"{folder}/options.csv")
        if (row["part"], row["site"], row["supplier"]) in kept
    ]
    options = [[row for row in rows if row["part"] == part["part"]] for part, _ in tree]

    shape = len(tree), max(map(len, options))
    site, supplier, zone = (np.zeros(shape, dtype=np.int64) for _ in range(3))
    production = np.zeros((*shape, 3))
    for i, own in enumerate(options):
        regions = [sites[site_index[row["site"]]]["region"] for row in own]
        for o, row in enumerate(own):
            site[i, o], supplier[i, o] = site_index[row["site"]], supplier_index[row["supplier"]]
            zone[i, o] = regions.index(regions[o]) if len(set(regions)) > 1 else site[i, o]
            production[i, o] = (
                2 * np.array([number(row, f, 0) for f in FIGURES]) / scales * [1, 1, max(1, tree[i][1])]
            )

    names = [part["part"] for part, _ in tree]
    values = np.array([float(part["value"]) for part, _ in tree])
    transport, immobile = transport_of(folder, tree, sites, scales)
    holders = sites + suppliers
    return Model(
        parent=np.array([names.index(part["parent"]) if level else -1 for part, level in tree]),
        value=100 * values / values.sum(),
        single=np.array(
            [
                len({row["site"] for row in own}) == 1 or part.get("sources") == "1"
                for own, (part, _) in zip(options, tree, strict=True)
            ],
            dtype=np.int64,
        ),
        immobile=immobile,
        choices=np.array([len(own) for own in options]),
        site=site,
        supplier=supplier,
        zone=zone,
        production=production,
        transport=transport,
        low=np.array([number(holder, "min_workshare", 0) for holder in holders]),
        high=np.array([number(holder, "max_workshare", 100) for holder in holders]),
        target=np.array([number(holder, "target_workshare", np.nan) for holder in holders]),
    ), options
