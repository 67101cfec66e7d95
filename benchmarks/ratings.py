"""The average rating's two models against the makers' power tables, from 10 MHz up."""

from dataclasses import replace

import numpy as np

from skrf_coax import Feed, Run, Vswr, catalog


def span(cable, f, published):
    rating = Feed([Run(cable, 100)], load=Vswr(1), source=cable.impedance, frequency=f).rating()
    errors = rating.average_power / published - 1
    return f"{errors.min():+z.0%} to {errors.max():+z.0%}"


print("| Cable | From one point | Thermal model alone |\n|---|---|---|")
for cable in map(catalog.get, catalog.names()):
    if cable.name[:3] in ("LMR", "LDF", "FSJ", "HCA") or cable.name == "Belden 9258":
        f, power = np.array([point for point in cable.rating.average_power if point[0] >= 10e6]).T
        one_point = span(cable.rated(power[0], f[0]), f, power) if f.size > 1 else ""
        print(f"| {cable.name} | {one_point} | {span(replace(cable, rating=None), f, power)} |")
