"""An HF station into a badly matched antenna, through a tuner that delivers all of its power to the cable."""

from skrf_coax import Feed, Run, Signal

antenna = 2200 + 900j  # a dipole on twice its frequency
teleprinter = Signal(14.1e6, 400, duty=0.5)

for cable in ("RG-58", "RG-213", "LMR-600"):
    feed = Feed([Run(cable, 25)], load=antenna, frequency=teleprinter.frequency)
    budget, check = feed.budget(teleprinter.power, "net"), feed.check([teleprinter], basis="net")
    print(
        f"{cable:8} VSWR {budget.load_vswr[0]:.0f} at the antenna and {budget.vswr[0]:4.1f} at the tuner; "
        f"{budget.delivered_power[0]:3.0f} W radiated; margins {check.peak_margin_db:4.1f} dB peak and "
        f"{check.average_margin_db:4.1f} dB average: {'OK' if check.ok else 'exceeded'}"
    )
