"""What the benchmarks share: a scratch database, and timing of commands and of peers."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits  # type: ignore[import-untyped, unused-ignore]

REPOSITORY = Path(__file__).resolve().parent.parent
CASES = REPOSITORY / "tests" / "cases"
EXECUTABLE = os.environ.get("GRIDKEEP", str(REPOSITORY / "target" / "release" / "gridkeep"))

T = TypeVar("T")


@dataclass(frozen=True)
class Timing:
    """Seconds on the clock and on the processors, and peak memory where it is known."""

    wall: float
    cpu: float
    megabytes: float = 0.0

    def __str__(self) -> str:
        memory = f", {self.megabytes:.0f} MB" if self.megabytes else ""
        return f"{self.wall:.4g} s ({self.cpu:.4g} s CPU{memory})"


def public(name: str) -> Path:
    """A published file, from the folder that GRIDKEEP_PUBLIC_DATA names."""
    if "GRIDKEEP_PUBLIC_DATA" not in os.environ:
        raise SystemExit("set GRIDKEEP_PUBLIC_DATA to the folder of published files")
    return Path(os.environ["GRIDKEEP_PUBLIC_DATA"]) / name


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="gridkeep-bench-") as folder:
        yield Path(folder)


def time_command(command: Sequence[object], status_wanted: int = 0) -> tuple[str, Timing]:
    """Standard output and timing of a whole command, with the processes that it waited for."""
    started = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=errors, text=True)
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != status_wanted:
            errors.seek(0)
            raise SystemExit(f"{command} failed: {errors.read().decode()}")
    return output, Timing(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def gridkeep(database: Path, *arguments: object, status: int = 0) -> tuple[Any, Timing]:
    """The JSON and timing of one gridkeep command, its worker included."""
    output, timing = time_command([EXECUTABLE, "--db", database, "--json", *arguments], status)
    return json.loads(output), timing


def time_call(work: Callable[[], T]) -> tuple[T, Timing]:
    """A peer's result and timing, with its numerical libraries held to one thread."""
    with threadpool_limits(limits=1):
        started, cpu = time.perf_counter(), time.process_time()
        value = work()
        return value, Timing(time.perf_counter() - started, time.process_time() - cpu)


def ratio(peer: Timing, ours: Timing) -> str:
    return f"{peer.wall / ours.wall:.1f}x by the clock, {peer.cpu / ours.cpu:.1f}x by CPU time"
