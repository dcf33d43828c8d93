"""Timing work beside its peer, and printing the rows."""

import ctypes
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Work = Callable[[], object]


@dataclass(frozen=True)
class Case:
    """`prepare` runs before `work`, untimed. `release` frees what an earlier run left behind."""

    work: Work
    prepare: Work = lambda: None
    release: Work = lambda: None


def median_seconds(*cases: Case, rounds: int = 9) -> list[float]:
    """The cases take turns, so that a busy spell on the machine slows them all alike."""
    times: list[list[float]] = [[] for _ in cases]
    for _ in range(rounds + 1):
        for case, own in zip(cases, times, strict=True):
            case.prepare()
            start = time.perf_counter()
            case.work()
            own.append(time.perf_counter() - start)
    return [statistics.median(own[1:]) for own in times]


def traced_megabytes(work: Work) -> float:
    """The peak of what Python and NumPy allocate during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def resident_megabytes(case: Case) -> float:
    """By how much the process grows at its peak during the work. Known on Linux only."""
    if sys.platform != "linux":
        return float("nan")
    case.prepare()
    case.release()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = _peak_kilobytes()
    case.work()
    return (_peak_kilobytes() - before) * 1024 / 1e6


def _peak_kilobytes() -> int:
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def print_header(*columns: str) -> None:
    print(f"\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_comparison(
    name: str, peer: str, seconds: list[float], target: float | None, memory: str
) -> None:
    """The ratio is the peer's time over ours: above 1 is faster."""
    ours, theirs = seconds
    verdict = f"{target:.2g}, {'met' if theirs / ours >= target else 'missed'}" if target else ""
    print_row(
        name,
        milliseconds(ours),
        peer,
        milliseconds(theirs),
        f"{theirs / ours:.2f}",
        verdict,
        memory,
    )


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.{1 if seconds < 0.1 else 0}f} ms"


COMPARISON = ("Work", "Time", "Peer", "Its time", "Speed ratio", "Target", "Peak memory")
