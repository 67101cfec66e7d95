"""Write this folder's files anew, or into the folder that is named. All are model output, not measurements."""

import sys
from pathlib import Path

import numpy as np

from skrf_coax import Amplifier, CoaxMedia, Feed, Run, write_touchstone

folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent

write_touchstone(CoaxMedia(np.linspace(1e6, 3e9, 101), "LMR-400").line(30, "m"), folder / "lmr400_30m")
write_touchstone(
    CoaxMedia(np.linspace(5e6, 1e9, 101), "RG-6", z0_port=75).line(100, "ft"), folder / "rg6_100ft", form="DB"
)
masthead = Feed([Amplifier(20, 0.6), Run("LMR-240", 20)], frequency=np.linspace(430e6, 440e6, 11))
write_touchstone(masthead.network, folder / "masthead_with_noise", version=2, form="MA")

# A stand-in for a VNA sweep: a cable that is a little shorter than its label, two connectors, and noise.
media = CoaxMedia(np.linspace(1e6, 1e9, 401), "LMR-240")
sweep = media.inductor(0.4e-9) ** media.line(9.9, "m") ** media.shunt_capacitor(0.15e-12)
noise = np.random.default_rng(1).normal(scale=5e-4, size=(2, *sweep.s.shape))
sweep.s = np.round(sweep.s + noise[0] + 1j * noise[1], 6)
sweep.comments = "SYNTHETIC sweep, not a measurement: a skrf_coax model of 9.9 m of LMR-240 with connectors and noise"
write_touchstone(sweep, folder / "synthetic_sweep")
