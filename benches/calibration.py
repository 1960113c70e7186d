"""Times the Weibull fit against lifelines', fit against fit, and checks that they agree.

Usage: GRIDKEEP_PUBLIC_DATA=DIR python benches/calibration.py
"""

import json
from pathlib import Path

import numpy as np
from lifelines import WeibullFitter  # type: ignore[import-untyped]

from harness import REPOSITORY, Timing, public, ratio, scratch, time_call, time_command

PEER_REPEATS = 5


def generate(path: Path, count: int) -> None:
    """Lifetimes like the breakers', but with no two ages alike, so that merging ties gains nothing."""
    random = np.random.default_rng(1)
    entry = random.uniform(1, 60, count)
    life = 81 * ((entry / 81) ** 3.7 + random.exponential(size=count)) ** (1 / 3.7)
    rows = np.column_stack([np.minimum(life, entry + 15), life <= entry + 15, entry])
    np.savetxt(path, rows, delimiter=",", header="time,event,entry", comments="")


def compare(name: str, path: Path) -> None:
    manifest = REPOSITORY / "Cargo.toml"
    output, _ = time_command(["cargo", "bench", "--manifest-path", manifest, "--bench", "calibration", "--", path])
    ours = json.loads(output)
    ages, failed, entry = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    fits = [time_call(lambda: WeibullFitter().fit(ages, failed, entry=entry)) for _ in range(PEER_REPEATS)]
    peer, peer_timing = min(fits, key=lambda fit: fit[1].cpu)
    shape, scale = ours["shape"]["value"], ours["scale"]["value"]
    if not np.allclose([shape, scale], [peer.rho_, peer.lambda_], rtol=1e-3):
        raise SystemExit(f"{name}: shape {shape} and scale {scale}, but lifelines has {peer.rho_} and {peer.lambda_}")
    timing = Timing(ours["wall"], ours["cpu"])
    print(f"{name}: shape {shape:.5f}, scale {scale:.4f}")
    print(f"  lifelines {peer_timing}, gridkeep {timing}: {ratio(peer_timing, timing)}")


def main() -> None:
    compare("4,204 breakers", public("lifetimes/circuit_breaker.csv").resolve())
    with scratch() as folder:
        generate(folder / "untied.csv", 100_000)
        compare("100,000 generated, no ties", folder / "untied.csv")


if __name__ == "__main__":
    main()
