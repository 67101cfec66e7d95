"""Names for the array types, and the one helper that every layer needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]
Complex = NDArray[np.complexfloating[Any, Any]]


def squared(z: Complex) -> Real:
    """|z|², without the square root that `abs` takes."""
    return z.real * z.real + z.imag * z.imag


def decibels(power_ratio: Real | float) -> Real:
    """10 log10 of a power ratio; -inf, silently, where there is no power."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(np.maximum(power_ratio, 0)))
