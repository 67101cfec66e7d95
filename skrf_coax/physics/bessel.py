"""Modified Bessel functions on the ray z = x·exp(jπ/4), where the fields in a metal live."""

import numpy as np
from scipy import special

from ..arrays import Complex, Real

RAY = np.exp(0.25j * np.pi)

# Beyond this x, sixteen terms of Hankel's series (DLMF 10.40.1-2) are exact to rounding.
_LARGE = 28.0
_TERMS = 16


def _hankel(order: int, sign: int) -> Complex:
    k = np.arange(1, _TERMS)
    return np.cumprod(np.append(1, sign * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * RAY)))


# Real and imaginary coefficients side by side, so that one real matrix product sums every series.
_SERIES = {
    kinds: np.stack([_hankel(n, -1 if kind == "I" else 1) for kind in kinds for n in (0, 1)], axis=1).view(float)
    for kinds in ("I", "K", "IK", "KI")
}


def scaled(kinds: str, x: Real) -> Complex:
    """Orders 0 and 1 of each kind in `kinds` ("I", "K", "IK" or "KI"), one row each.

    They are scaled to tend to 1: I·exp(-z)·sqrt(2πz) and K·exp(z)·sqrt(2z/π).
    """
    powers = np.empty((_TERMS, x.size))
    powers[0] = 1
    np.divide(1, np.maximum(x, _LARGE), out=powers[1])
    np.multiply(powers[1], powers[1], out=powers[2])
    for done in (2, 4, 8):
        more = min(done, _TERMS - 1 - done)
        np.multiply(powers[1 : more + 1], powers[done], out=powers[done + 1 : done + 1 + more])
    values: Complex = (powers.T @ _SERIES[kinds]).view(complex).T
    (small,) = (x < _LARGE).nonzero()
    if small.size:
        z = x[small] * RAY
        for row, kind in enumerate(kinds):
            if kind == "I":
                pair = special.ive([[0], [1]], z) * (np.sqrt(2 * np.pi * z) * np.exp(-1j * z.imag))
            else:
                pair = special.kve([[0], [1]], z) * np.sqrt(2 / np.pi * z)
            values[2 * row : 2 * row + 2, small] = pair
    return values
