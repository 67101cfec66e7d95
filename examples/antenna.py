"""30 m of LMR-1700 into an antenna: its loss, its breakdown derating across the band, and a Touchstone file.

Name a measured one-port's file on the command line; without one, a synthetic series-resonant antenna is used.
"""

import sys

import numpy as np
import skrf

from skrf_coax import Feed, Run, read_network, write_touchstone

if sys.argv[1:]:
    antenna = read_network(sys.argv[1])
else:
    band = skrf.Frequency(40, 200, 151, "MHz")
    z = 60 + 80j * (band.f / 90e6 - 90e6 / band.f)
    antenna = skrf.Network(frequency=band, s=(z - 50) / (z + 50), name="synthetic antenna")

feed = Feed([Run("LMR-1700", 30)], load=antenna)
print(feed.budget(1000), feed.rating(), sep="\n\n")

path = write_touchstone(feed.network, "lmr1700_30m")
assert np.allclose(skrf.Network(str(path)).s, feed.network.s)
print(f"\nWrote {path}, and scikit-rf reads it back")
