import json
from dataclasses import replace

import numpy as np
import pytest
from helpers import A

from skrf_coax import CoaxError, CoaxMedia, CoaxWarning, Dielectric, compare, distance_to_fault

MEDIA = CoaxMedia(np.linspace(0, 5e8, 501), A)
LINE = MEDIA.line(20, "m")


def test_a_model_agrees_with_itself_in_every_form():
    other, one_path = CoaxMedia(MEDIA.frequency, A, z0_port=75).line(20, "m"), LINE.copy()
    one_path.s[:, :, 1] = 0
    ends = {"open": 1, "short": -1, 100: 1 / 3}
    cases = [(LINE, None), (other, None), (one_path, None), *((LINE ** MEDIA.load(g), end) for end, g in ends.items())]
    for sweep, termination in [*cases, ((LINE ** MEDIA.open(), LINE ** MEDIA.short()), None)]:
        result = compare(sweep, A, 20, termination=termination)
        assert result.ok and not result.diagnosis
        assert max(result.max_db, result.rms_degrees, abs(result.delay_error) * 1e9) < 1e-6


def test_errors_are_measured_less_model():
    sweep = LINE.copy()
    sweep.s[:, 1, 0] *= 10 ** (-0.7 / 20) * np.exp(1j * np.radians(3))
    result = compare(sweep, A, 20)
    assert (result.rms_db, result.max_db, result.mean_db, result.rms_degrees) == pytest.approx((0.7, 0.7, -0.7, 3))
    assert not result.ok and "at every frequency" in result.diagnosis[0]
    assert compare(sweep, A, 20, tolerance_db=1).ok


@pytest.mark.parametrize(
    ("sweep", "termination", "diagnosis"),
    [
        (MEDIA.line(23, "m"), None, "the delay says 23 m, not 20 m"),
        (MEDIA.delay_open(14, "m"), "open", "the delay says 14 m, not 20 m"),
        (MEDIA.mode(cable=replace(A, dielectric=Dielectric(2.25, 2e-3))).line(20, "m"), None, "water"),
        (MEDIA.delay_short(20, "m"), "open", "mixed up"),
        (MEDIA.shunt_capacitor(1e-11) ** LINE, None, "return loss falls"),
    ],
)
def test_diagnoses(sweep, termination, diagnosis):
    result = compare(sweep, A, 20, termination=termination)
    assert diagnosis in str(result) and not result.ok


def test_what_is_not_measured_is_not_compared():
    sweep = LINE.copy()
    sweep.s = np.where([[0, 0], [1, 0]], np.abs(sweep.s), np.nan)
    found = json.loads(json.dumps(compare(sweep, A, 20).to_dict(), allow_nan=False))
    assert found["ok"] and found["rms_degrees"] is found["delay"] is found["return_loss_db"] is None
    assert found["diagnosis"] == ["the sweep has no phase, so the delay is not checked"]
    with pytest.raises(CoaxError, match="termination"):
        compare(LINE.s11, A, 20)


def test_the_real_lmr400_run_is_longer_than_its_label(measured):
    result = compare((measured / "lmr400-run-db.csv", measured / "lmr400-run-phase.csv"), "LMR-400", 91.44)
    assert result.diagnosis[0].startswith("the delay says 108 m, not 91.4 m")


@pytest.mark.parametrize("start", [1e6, 3e8])
def test_faults_are_found_at_their_true_place_and_size(start):
    media = CoaxMedia(np.linspace(start, 6e8, 801), "LMR-240")
    sweep = media.line(22, "m") ** media.resistor(10) ** media.line(48, "m") ** media.load(0.5)
    first, last = (result := distance_to_fault(sweep, "LMR-240", 70)).faults
    assert (first.distance, last.distance) == pytest.approx((22, 70), abs=0.1 * result.resolution)
    assert (first.reflection, last.reflection) == pytest.approx((1 / 11, 0.5 * (10 / 11) ** 2), rel=0.03)


def test_a_sweep_that_cannot_reach_the_far_end():
    with pytest.warns(CoaxWarning, match=r"reaches 99\.\d m.*folds back"):
        distance_to_fault(MEDIA.delay_open(150, "m"), A, 150)
    with pytest.raises(CoaxError, match="evenly spaced"):
        distance_to_fault(CoaxMedia(np.geomspace(1e6, 1e8, 50), A).delay_open(1, "m"), A)
