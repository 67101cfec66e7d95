"""Stages evaluated on a frequency grid, and their cascade as one Network."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from skrf import Network

from .. import networks
from ..arrays import Complex, Real
from ..cables.cable import checked_range, per_metre
from ..cables.catalog import as_cable
from ..cables.properties import PerMetre
from ..errors import warn
from ..physics import line, noise, twoport
from ..physics.constants import T0, ZERO_CELSIUS
from ..text import one_line
from . import measured
from .stages import Amplifier, Attenuator, Part, Run, Stage


class Element(NamedTuple):
    """A stage at each frequency. A run has its `line` constants; any other stage has its `s`."""

    stage: Stage
    celsius: float
    chain: twoport.Chain
    line: PerMetre | None = None
    s: Complex | None = None


def evaluate(stage: Stage, f: Real, feed_temperature: float) -> Element:
    celsius = feed_temperature if stage.temperature is None else stage.temperature
    if isinstance(stage, Run):
        cable = as_cable(stage.cable)
        constants = per_metre(cable, checked_range(cable, f, celsius), celsius)
        return Element(stage, celsius, line.chain(*constants[:3], stage.length), line=constants)
    if isinstance(stage, Part):
        s, port = measured.scattering(stage.network, f, str(stage)), 50.0
        # A perfect block before a perfect open leaves the voltage between them undefined; a trace of loss settles it.
        s = np.where(s[:, 1:, :1] == 0, s * (1 - 1e-8), s)
    else:
        s, port = np.zeros((f.size, 2, 2), complex), stage.impedance
        if isinstance(stage, Attenuator):
            s[:, 0, 1] = s[:, 1, 0] = 10 ** (-stage.loss_db / 20)
        else:
            s[:, 1, 0] = 10 ** (stage.gain_db / 20)
    return Element(stage, celsius, twoport.from_scattering(s, port), s=s)


def noise_of(element: Element, f: Real) -> noise.Noise:
    stage, kelvin = element.stage, element.celsius + ZERO_CELSIUS
    if isinstance(stage, Amplifier):
        waves = np.zeros((f.size, 2, 2), complex)
        waves[:, 1, 1] = noise.K * T0 * (10 ** (stage.noise_figure_db / 10) - 1) * 10 ** (stage.gain_db / 10)
        return noise.from_waves(element.chain, waves, stage.impedance)
    if isinstance(stage, Part) and element.s is not None:
        found = measured.noise_of(stage.network, element.s, element.chain, f, kelvin)
        if np.isnan(found.vv).any():
            cause = "noise data for only part of the band" if stage.network.noisy else "gain but no noise data"
            warn(f"{stage} has {cause}, so the noise is unknown there: add the data, or use an Amplifier")
        return found
    return noise.thermal(element.chain, kelvin)


def cascades(elements: Sequence[Element], f: Real) -> list[tuple[twoport.Chain, noise.Noise]]:
    """The chain and the noise from the feed's input to each stage's output."""
    found = [(elements[0].chain, noise_of(elements[0], f))]
    for element in elements[1:]:
        chain, so_far = found[-1]
        total = noise.cascade(chain, so_far, element.chain, noise_of(element, f))
        found.append((twoport.cascade(chain, element.chain), total))
    return found


def network(elements: Sequence[Element], f: Real) -> Network:
    """The cascade between 50-ohm ports, with its noise where that is known throughout."""
    chain, total = cascades(elements, f)[-1]
    lines = [networks.MODEL_OUTPUT, *map(_describe, elements)]
    result = networks.build(networks.sweep(f), twoport.scattering(chain, 50.0), comments="\n".join(lines))
    if not np.isnan(total.vv).any():
        result.noise, result.noise_freq = noise.matrices(chain, total), result.frequency.copy()
    return result


def _describe(element: Element) -> str:
    stage = element.stage
    what = f"{stage.name}: {Run(stage.cable, stage.length)}" if isinstance(stage, Run) and stage.name else stage
    return one_line(f"{what} at {element.celsius:g} C")
