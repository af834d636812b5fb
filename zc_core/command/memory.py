"""Under a limit on memory, make running out of it an exception.

NumPy and SciPy each carry an OpenBLAS, which takes a buffer at its first use. If it cannot, it ends the
process with status 1 or tries for ever. So both take theirs at the start, once it is sure that they fit.
"""

import mmap
import sys

# The two libraries and their buffers take about 250 MB of address space.
ROOM_BYTES = 280_000_000
# Smaller products are done without the buffer.
MATRIX_SIZE = 256


def claim_buffers() -> None:
    if sys.platform == "win32":
        return
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    if all(limit == resource.RLIM_INFINITY for limit in limits):
        return
    try:
        mmap.mmap(-1, ROOM_BYTES, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        raise MemoryError from None
    import numpy as np
    from scipy.linalg.blas import dgemm

    square = np.ones((MATRIX_SIZE, MATRIX_SIZE))
    dgemm(1.0, square @ square, square)
