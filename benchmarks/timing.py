"""How the benchmarks measure."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

# Makes fresh input and returns the call to be measured, so nothing is cached.
Case = Callable[[], Callable[[], Any]]


def seconds(case: Case, budget: float = 1.0, most: int = 200) -> float:
    """Return the shortest time of as many runs as fit in ``budget`` seconds."""
    times: list[float] = []
    gc.collect()
    while not times or (sum(times) < budget and len(times) < most):
        call = case()
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(case: Case) -> int:
    """Return the most memory that one run allocates, its result included."""
    call = case()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def table(header: list[str], rows: list[list[str]]) -> str:
    """Lay out a reStructuredText table."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["=" * width for width in widths]
    lines = (map(str.ljust, row, widths) for row in (rule, header, rule, *rows, rule))
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)
