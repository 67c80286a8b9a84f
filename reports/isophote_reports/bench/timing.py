"""Timing that a busy machine disturbs as little as it can."""

import math
import time
from collections.abc import Callable, Sequence


def best_times(
    calls: Sequence[Callable[[], object]],
    repeats: int,
    clock: Callable[[], float] = time.process_time,
) -> list[float]:
    """The shortest time of each call, in seconds. Calls take turns, so they share any slow spell.

    Make each call once beforehand if it may compile.
    """
    best = [math.inf] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            start = clock()
            call()
            best[index] = min(best[index], clock() - start)
    return [max(seconds, time.get_clock_info("process_time").resolution) for seconds in best]
