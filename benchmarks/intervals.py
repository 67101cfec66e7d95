"""How often fit's intervals cover the truth, on synthetic sweeps of random cables with white noise."""

import numpy as np

from skrf_coax import CoaxMedia, Conductor, Dielectric, design, fit, materials

TRIALS = 200
rng, scores = np.random.default_rng(0), []
for trial in range(TRIALS):
    metal = Conductor(materials.COPPER, roughness=rng.choice([0, 0, 1e-6]))
    filling = Dielectric(rng.uniform(1.1, 2.3), rng.uniform(0, 6e-4), reference_frequency=[None, 1e9][trial % 2])
    cable = design.from_impedance(
        rng.choice([50, 75]), filling, inner_diameter=rng.uniform(5e-4, 3e-3), inner=metal, outer=metal
    )
    top = 10 ** rng.uniform(8, 9.6)
    length, media = rng.uniform(3, 60) * 2e8 / top, CoaxMedia(np.linspace(top / 100, top, 401), cable)
    termination = [None, "open", "short"][trial % 3]
    sweep = media.line(length, "m") ** getattr(media, termination or "thru")()
    sweep.s = sweep.s + rng.normal(scale=10 ** rng.uniform(-4, -2.5), size=(*sweep.s.shape, 2)) @ [1, 1j]
    result = fit(sweep, length=length, termination=termination)
    truth = {name: getattr(cable, name) for name in ("velocity_factor", "impedance")}
    truth["loss_db"] = length * cable.attenuation_db(top)
    scores.append(
        [abs(getattr(result, name) - true) / getattr(result.uncertainty, name) for name, true in truth.items()]
    )
    print(f"{trial + 1} of {TRIALS}", end="\r", flush=True)

for name, column in zip(truth, np.array(scores).T, strict=True):
    print(f"{name}: {np.mean(column < 1):.0%} within one deviation, {np.mean(column < 2):.0%} within two")
