"""Speed beside scikit-rf's Coaxial, in one run, from building the cable to holding the result.

The same run checks that the answers agree. It needs scikit-rf 2.3 or later, and takes about a minute.
"""

import functools
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc

import numpy as np
import skrf
from skrf.media import Coaxial

from skrf_coax import Cable, CoaxMedia, Conductor, Dielectric, Feed, Layer, Metal, Run, Vswr

INNER, OUTER, EPSILON_R, TAN_DELTA, SIGMA, SILVER = 0.9e-3, 2.95e-3, 2.25, 2e-4, 5.8e7, 6.3e7
THEIRS = {
    "smooth": {"sigma": SIGMA},
    "rough": {name: {"sigma": SIGMA, "rms_roughness": 1e-6} for name in ("inner_conductor", "outer_conductor")},
    "plated": {
        "inner_conductor": [{"sigma": SILVER}, {"sigma": SIGMA, "boundary_loc": 2e-6}],
        "outer_conductor": {"sigma": SIGMA},
    },
}


def grid(points):
    return skrf.Frequency(1, 3000, points, "MHz")


def theirs(kind, frequency):
    shape = {"Dint": INNER, "Dout": OUTER, "epsilon_r": EPSILON_R, "tan_delta": TAN_DELTA}
    return Coaxial(frequency, z0_port=50, **shape, **THEIRS[kind]).line(10, "m")


def ours(kind, frequency, length=10):
    inner = outer = Conductor(Metal(SIGMA), roughness=1e-6 * (kind == "rough"))
    if kind == "plated":
        inner = Conductor(Metal(SIGMA), layers=[Layer(Metal(SILVER), 2e-6)])
    cable = Cable(INNER, OUTER, Dielectric(EPSILON_R, TAN_DELTA), inner=inner, outer=outer)
    return CoaxMedia(frequency, cable).line(length, "m")


def whole_job(frequency, load, length=300):
    feed = Feed([Run("LMR-400", length)], load=load, frequency=frequency)
    return feed.budget(100), feed.rating()


def floor(frequency):
    """One complex square root and one exponential for each point, and building the Network."""
    s = np.empty((frequency.npoints, 2, 2), complex)
    s[:, 1, 0] = np.exp(-np.sqrt(frequency.f * (1e-9j - 1e-8)))
    return skrf.Network(frequency=frequency, s=s, z0=50)


def seconds(*jobs, rounds=5, each=0.25):
    """The best time of each job. They take turns, so that a busy machine slows all alike."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            end = time.perf_counter() + each
            while (start := time.perf_counter()) < end:
                job()
                best[i] = min(best[i], time.perf_counter() - start)
    return best


def row(label, mine, other, check=""):
    print(f"{label:52}{mine * 1e3:9.3f}{other * 1e3:10.1f}{other / mine:8.0f}  {check}", flush=True)


def line(kind, points):
    frequency = grid(points)
    a, b = ours(kind, frequency), theirs(kind, frequency)
    # scikit-rf takes a rough surface's reactance at a plane out in the dielectric, so only the loss can agree.
    error = np.abs(a.s - b.s).max() if kind == "smooth" else np.abs(a.s_db[:, 1, 0] / b.s_db[:, 1, 0] - 1).max()
    assert error < (1e-8 if kind == "smooth" else 0.02), f"the {kind} lines differ by {error}"
    mine, other, least = seconds(
        lambda: ours(kind, frequency), lambda: theirs(kind, frequency), lambda: floor(frequency)
    )
    row(f"{kind.title()} line, {points:,} points", mine, other, f"{'S' if kind == 'smooth' else 'loss'} to {error:.0e}")
    if kind == "smooth":
        row("  the floor", least, other)


def job(load, label):
    frequency = grid(10_001)
    check = ""
    if not isinstance(load, Vswr):
        media = CoaxMedia(frequency, "LMR-400")
        expected = (media.line(300, "m") ** media.load((load - 50) / (load + 50))).z[:, 0, 0]
        error = np.abs(whole_job(frequency, load)[0].input_impedance / expected - 1).max()
        assert error < 1e-9, f"the input impedances differ by {error}"
        check = f"Zin to {error:.0e}"
    mine, other = seconds(lambda: whole_job(frequency, load), lambda: theirs("smooth", frequency))
    row(f"Budget and ratings, 10,001 points, into {label}", mine, other, check)


def scaling():
    print(f"\n{'Work':28}{'Points':>11}{'Length, m':>11}{'Time, ms':>10}{'Peak, MB':>10}")
    works = {"Line": lambda f, x: ours("smooth", f, x), "Budget and ratings": lambda f, x: whole_job(f, Vswr(2), x)}
    for name, work in works.items():
        for points, length in ((100_001, 3), (100_001, 30_000), (1_000_001, 300)):
            frequency = grid(points)
            (took,) = seconds(lambda: work(frequency, length), rounds=3)  # noqa: B023
            tracemalloc.start()
            work(frequency, length)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{name:28}{points:11,}{length:11,}{took * 1e3:10.0f}{peak / 1e6:10.0f}", flush=True)


def start_up():
    """Both are timed with their bytecode cached, as it is after pip installs a package."""
    command = "-m skrf_coax budget --cable LMR-400 --length 30m --frequency 900MHz --power 100W --vswr 2"
    with tempfile.TemporaryDirectory() as cache:
        cached = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        run = functools.partial(subprocess.run, check=True, capture_output=True, env=cached)
        mine, bare = seconds(
            lambda: run([sys.executable, *command.split()]),
            lambda: run([sys.executable, "-c", "import skrf, scipy.special"]),
            rounds=10,
        )
    print(f"\nskrf-coax budget takes {mine:.2f} s: {mine / bare:.2f} times the import of skrf and scipy.special")


def main():
    print(f"Python {platform.python_version()}, scikit-rf {skrf.__version__}, NumPy {np.__version__}\n")
    print(f"{'Work':52}{'Ours, ms':>9}{'skrf, ms':>10}{'Ratio':>8}  Agreement")
    for kind, points in (("smooth", 1001), ("smooth", 100_001), ("rough", 1001), ("plated", 1001)):
        line(kind, points)
    job(100 - 50j, "100-50j ohm")
    job(Vswr(2), "Vswr(2)")
    scaling()
    start_up()


if __name__ == "__main__":
    main()
