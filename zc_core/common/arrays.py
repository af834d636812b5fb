"""Names for the array types that the package passes around."""

from typing import Any

from numpy.typing import NDArray

# NumPy's stubs lose the element type in ordinary arithmetic, so these document it without enforcing it.
Real = NDArray[Any]
Complex = NDArray[Any]
Flags = NDArray[Any]
Indices = NDArray[Any]
