"""Building, renormalising and interpolating scikit-rf Networks, where its own ways lose accuracy."""

import numpy as np
from numpy.typing import ArrayLike
from skrf import Frequency, Network

from . import checks
from .arrays import Complex, Real
from .errors import CoaxError, warn
from .text import si

MAGNITUDE_ONLY = "magnitude_only"
"""Key of `Network.params` that is true when a file held no phase. A term that it lacked altogether is NaN."""

_UNMEASURED = 1.001e-10  # one-path analysers write 0, or -200 dB, for the reverse direction
_SAME_FREQUENCY = 1e-9  # relative; files round their frequencies


def sweep(frequency: Frequency | ArrayLike) -> Frequency:
    """An skrf Frequency, checked, from one or from Hz."""
    f = checks.hertz(frequency)
    if isinstance(frequency, Frequency):
        return frequency
    if (f[1:] <= f[:-1]).any():
        raise CoaxError("a Network's frequencies must rise: sort them and drop the repeats")
    grid = Frequency.from_f(f, unit="Hz")
    grid.unit = "GHz" if f[-1] >= 1e9 else "MHz" if f[-1] >= 1e6 else "Hz"
    return grid


def has_phase(network: Network) -> bool:
    return not (network.params or {}).get(MAGNITUDE_ONLY, False)


def is_one_path(network: Network) -> bool:
    """Whether a two-port was measured forwards only."""
    reverse = np.abs(network.s[:, :, -1])
    return bool(
        network.nports == 2 and np.isfinite(network.s[:, :, 0]).all() and not (reverse > _UNMEASURED).any()
    )


def renormalized(network: Network, reference: Real | float) -> Complex:
    """S at real ports of `reference` ohm. Unlike the route through Z, it holds for thrus and series parts."""
    s: Complex = network.s
    z0 = network.z0[:, :, None]
    new = np.broadcast_to(reference, network.z0.shape)[:, :, None]
    if (z0 == new).all():
        return s
    if not (np.isfinite(z0).all() and (z0.real > 0).all()):
        raise CoaxError("the Network's port impedances must be finite, with a resistance above 0 ohm")
    root, unit = np.sqrt(z0.real), np.eye(network.nports)
    scale = {"power": 1 / root, "pseudo": np.abs(z0) / (z0 * root), "traveling": 1 / np.sqrt(z0)}[
        network.s_def
    ]
    voltage = scale * ((z0.conj() if network.s_def == "power" else z0) * unit + z0 * s)
    current = scale * (unit - s)
    incident, reflected = ((voltage + sign * new * current) / np.sqrt(new) for sign in (1, -1))
    return np.linalg.solve(incident.swapaxes(1, 2), reflected.swapaxes(1, 2)).swapaxes(1, 2)


def covers(measured: Real, f: Real) -> np.typing.NDArray[np.bool_]:
    """Which of `f` lie within a measured band."""
    inside: np.typing.NDArray[np.bool_] = f >= measured[0] * (1 - _SAME_FREQUENCY)
    return inside & (f <= measured[-1] * (1 + _SAME_FREQUENCY))


def interpolated(measured: Real, s: Complex, f: Real, name: str) -> Complex:
    """S at `f`, by magnitude and phase, so that a long cable's turning phasor keeps its length."""
    if np.array_equal(measured, f):
        return s
    if not (inside := covers(measured, f)).all():
        raise CoaxError(
            f"{name} is measured from {si(measured[0], 'Hz')} to {si(measured[-1], 'Hz')}, which leaves out "
            f"{si(f[~inside][0], 'Hz')}: a measurement is never extrapolated, so ask within its band"
        )
    if len(measured) == 1:
        return np.repeat(s, len(f), axis=0)
    left = np.clip(np.searchsorted(measured, f) - 1, 0, len(measured) - 2)
    part = np.clip((f - measured[left]) / (measured[left + 1] - measured[left]), 0, 1)[:, None, None]
    before, after = s[left], s[left + 1]
    turn = np.angle(after * before.conj())
    # Transmission is delayed, so a large step forwards in phase is really a larger one backwards.
    wrapped = (turn > np.pi / 2) & ~np.eye(s.shape[1], dtype=bool)
    if (wrapped & (np.abs(part - 0.5) < 0.499) & (np.abs(before) > 0.01)).any():
        warn(
            f"{name} turns over half a cycle between points, so its phase there is a guess: measure more points"
        )
    start = np.angle(np.where(before == 0, after, before))
    magnitude = np.abs(before) * (1 - part) + np.abs(after) * part
    return np.asarray(magnitude * np.exp(1j * (start + part * (turn - 2 * np.pi * wrapped))))
