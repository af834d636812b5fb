"""Fewer points for the same picture."""

import numpy as np

from zc_core.common.arrays import Indices, Real

# A chart is about this many pairs of pixels wide.
BUCKETS = 320


def union(count: int, *indices: Indices) -> Indices:
    """In order, and each once. `np.unique` takes ten times as long."""
    flags = np.zeros(count, bool)
    flags[np.concatenate(indices)] = True
    return np.flatnonzero(flags)


def bucket_starts(position: Real, buckets: int = BUCKETS) -> Indices:
    """The first index of each of the equally wide stretches of an axis that hold a point."""
    edges = np.linspace(position[0], position[-1], buckets, endpoint=False)
    return union(len(position), np.searchsorted(position, edges))


def thinned(position: Real, values: Real, buckets: int = BUCKETS) -> Indices:
    """The indices of both ends and of each stretch's lowest and highest point, so that no peak is lost."""
    count = len(values)
    if count <= 2 * buckets:
        return np.arange(count)
    starts = bucket_starts(position, buckets)
    sizes = np.diff(starts, append=count)
    kept = [np.array([0, count - 1])]
    for extreme in (np.fmin, np.fmax):
        hits = np.flatnonzero(values == np.repeat(extreme.reduceat(values, starts), sizes))
        if hits.size:
            kept.append(hits[np.minimum(np.searchsorted(hits, starts), len(hits) - 1)])
    return union(count, *kept)
