"""Adding half-widths up, by cause."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from zc_core.common.arrays import Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.estimate import CAUSES, Budget

# The coverage factor k of a normal distribution, for 95 %.
COVERAGE = 1.96


class Deferred(Mapping[str, Real]):
    """A budget that is worked out when it is first read. Most uses read those of one method only."""

    def __init__(self, work: Callable[[], Budget]) -> None:
        self._work = work

    @cached_property
    def _parts(self) -> Budget:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return self._work()

    def __getitem__(self, cause: str) -> Real:
        return self._parts[cause]

    def __iter__(self) -> Iterator[str]:
        return iter(CAUSES)

    def __len__(self) -> int:
        return len(CAUSES)


def together(*budgets: Mapping[str, Any], size: Real | None = None) -> Budget:
    """The root sum of squares by cause, times `size`. The first budget holds arrays."""
    result = {}
    for cause in CAUSES:
        if parts := [budget[cause] for budget in budgets if cause in budget]:
            whole = hypot(*parts) if len(parts) > 1 else parts[0]
            result[cause] = whole if size is None else whole * size
        else:
            result[cause] = _zeros(len(next(iter(budgets[0].values()))))
    return result


@lru_cache(maxsize=8)
def _zeros(count: int) -> Real:
    """They take no memory."""
    return np.broadcast_to(0.0, count)
