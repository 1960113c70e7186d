"""Measures `plan generation`: its speed against `es` and gen_adequacy, and the quality of its schedules.

Usage: python benches/generation.py [PART ...]
"""

import argparse
import csv
import json
import math
import random
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from gen_adequacy import Generator, SingleNodeSystem  # type: ignore[import-untyped]

from harness import CASES, REPOSITORY, Timing, gridkeep, public, ratio, scratch, time_call, time_command

Row = dict[str, Any]

OPTIMUM, BEST_KNOWN = 122_945_237.89, 128_524_145.14
WEEK = 168


def read(case: str) -> tuple[list[Row], list[float]]:
    with (CASES / case / "generators.csv").open() as units, (CASES / case / "load.csv").open() as load:
        return list(csv.DictReader(units)), [float(row["mw"]) for row in csv.DictReader(load)]


def stored(folder: Path, units: list[Row], load: list[float]) -> Path:
    """A database that holds this system alone."""
    hours = [{"system": units[0]["system"], "hour": hour, "mw": mw} for hour, mw in enumerate(load, 1)]
    for kind, rows in (("generators", units), ("load", hours)):
        with (folder / f"{kind}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    gridkeep(folder / "bench.db", "import", "folder", folder, "--replace")
    return folder / "bench.db"


def plan(database: Path, name: str, *flags: object) -> tuple[float, Timing]:
    result, timing = gridkeep(database, "plan", "generation", "--threads", 1, *flags)
    best = result["plans"][0]
    gap = "" if best["gap"] is None else f", gap {best['gap']:.5%}"
    print(f"  {name}: {best['cost']:,.2f}{gap}, {result['status']}, {timing}", flush=True)
    return best["cost"], timing


def evaluation(folder: Path) -> None:
    """LOLE and EENS of RTS-79, from the units and the hourly load, against gen_adequacy."""
    rows, load = read("rts79")
    units = [{key: float(row[key]) for key in ("capacity_mw", "forced_outage_rate", "cost_per_mwh")} for row in rows]
    kinds = [(unit["capacity_mw"], 1 - unit["forced_outage_rate"]) for unit in units]
    profile = np.array(load)

    def peer() -> tuple[float, float]:
        system = SingleNodeSystem([Generator(*kind, 1000, kinds.count(kind)) for kind in set(kinds)], profile)
        return system.lole(), system.epns() * len(load)

    (folder / "system.json").write_text(json.dumps({"units": units, "load": load}))
    bench = ["cargo", "bench", "--manifest-path", REPOSITORY / "Cargo.toml", "--bench", "generation"]
    ours = json.loads(time_command([*bench, "--", folder / "system.json"])[0])
    theirs = median(time_call(peer)[1].cpu for _ in range(21))
    print("  gen_adequacy: LOLE {:.6f} h, EENS {:.3f} MWh".format(*peer()), f"in {theirs * 1e3:.2f} ms")
    print("  gridkeep: LOLE {lole_hours:.6f} h, EENS {eens_mwh:.3f} MWh".format(**ours["score"]), end=" ")
    print(f"in {ours['seconds'] * 1e3:.3f} ms, {theirs / ours['seconds']:.0f}x")


def same_evaluator(folder: Path) -> None:
    """The default against ten seeds of `es`, both by convolution, on RTS-79."""
    database = stored(folder, *read("rts79"))
    plan(database, "default")
    costs = [plan(database, f"es, seed {seed}", "--method", "es", "--seed", seed)[0] for seed in range(1, 11)]
    print(f"    es ends {min(costs) / OPTIMUM - 1:.3%} to {max(costs) / OPTIMUM - 1:.3%} above the optimum")


def speed(folder: Path) -> None:
    """The default against one run of `es` with Monte Carlo at a beta of 5%, on RTS-79."""
    database = stored(folder, *read("rts79"))
    _, published = plan(database, "es", "--method", "es", "--evaluate", "monte-carlo", "--beta", 0.05)
    for name, flags in (("default, no bound", ["--no-bound"]), ("default", [])):
        print("   ", ratio(published, plan(database, name, *flags)[1]))


def seeds(folder: Path) -> None:
    """Ten seeds on RTS-79 and on rts79-long."""
    for case, reference in (("rts79", OPTIMUM), ("rts79-long", BEST_KNOWN)):
        (folder / case).mkdir()
        database = stored(folder / case, *read(case))
        worst = max(plan(database, f"{case}, seed {seed}", "--seed", seed)[0] for seed in range(1, 11))
        print(f"    the worst is {worst / reference - 1:.5%} above {reference:,.2f}")


def variants(folder: Path) -> None:
    """RTS-79 at other peaks, load shapes and costs of lost load."""
    units, load = read("rts79")
    mean, peak_week = sum(load) / len(load), load[50 * WEEK : 51 * WEEK]
    seasons = [0.85 + 0.15 * math.cos(2 * math.pi * week / 52) for week in range(52)]
    cases = {
        "peak x 0.85": ([0.85 * mw for mw in load], 1000),
        "peak x 1.1": ([1.1 * mw for mw in load], 1000),
        "flatter load": ([1.15 * mean + 0.6 * (mw - mean) for mw in load], 1000),
        "one smooth season": ([share * mw for share in seasons for mw in peak_week], 1000),
        "every week alike": ([0.88 * mw for mw in peak_week] * 52, 1000),
        "lost load at 100": (load, 100),
        "lost load at 10,000": (load, 10_000),
        "peak x 1.1, lost load at 10,000": ([1.1 * mw for mw in load], 10_000),
    }
    for name, (hours, price) in cases.items():
        plan(stored(folder, units, hours), name, "--lost-load-cost", price)


def large(folder: Path) -> None:
    """A generated system: 500 units like those of rts79-long, no two alike."""
    (models, load), draw = read("rts79-long"), random.Random(1).uniform
    units: list[Row] = []
    for index in range(500):
        model = models[index % len(models)]
        scaled: Row = {
            "unit": f"G{index}",
            "capacity_mw": round(float(model["capacity_mw"]) * draw(0.7, 1.3)),
            "forced_outage_rate": round(float(model["forced_outage_rate"]) * draw(0.7, 1.3), 4),
            "cost_per_mwh": round((float(model["cost_per_mwh"]) + 1) * draw(0.8, 1.2), 2),
        }
        units.append(model | scaled)
    scale = 0.9 * sum(unit["capacity_mw"] for unit in units) / max(load)
    plan(stored(folder, units, [round(scale * mw, 1) for mw in load]), "500 units")


def gmlc(folder: Path) -> None:
    """RTS-GMLC, against the best of ten runs of `es`. Needs the published files."""
    gridkeep(folder / "bench.db", "import", "folder", public("rts-gmlc"))
    plan(folder / "bench.db", "default")
    plan(folder / "bench.db", "es, ten runs", "--method", "es", "--repeats", 10)


def main() -> None:
    every: list[Callable[[Path], None]] = [evaluation, same_evaluator, speed, seeds, variants, large, gmlc]
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["evaluation", "variants", "large"], help=", ".join(parts))
    for name in parser.parse_args().parts:
        if name not in parts:
            parser.error(f"there is no part {name}")
        print(parts[name].__doc__)
        with scratch() as folder:
            parts[name](folder)


if __name__ == "__main__":
    main()
