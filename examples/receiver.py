"""Where should the preamplifier go? A satellite receiver with it before and after 25 m of cable."""

from skrf_coax import Amplifier, Feed, Run

preamplifier, cable, receiver = Amplifier(20, 0.6), Run("LMR-400", 25), Amplifier(0, 6)

for place, stages in (("antenna", [preamplifier, cable, receiver]), ("receiver", [cable, preamplifier, receiver])):
    budget = Feed(stages, frequency=1296e6).budget(1e-15, bandwidth=3e3, antenna_temperature=50)
    print(f"At the {place + ':':9} noise figure {budget.noise_figure_db[0]:.2f} dB, SNR {budget.snr_db[0]:.1f} dB")
