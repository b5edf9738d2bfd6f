import numpy as np
import pytest
import xarray as xr

import ductlab
from ductlab.studies.fading.antenna_motion import antenna_motion
from ductlab.studies.fading.fades import fade_variables
from ductlab.studies.fading.moving_field import moving_field
from seapath import InputError, Scenario
from tests.notes import codes

LINK = Scenario().updated({"link.frequency_ghz": 3}).at_range(13)


@pytest.mark.parametrize(
    ("motion", "receiver"),
    [
        ({"heave_m": 1.5}, {}),
        ({"stabilised": False, "roll_deg": 0.2, "heave_m": 0.15, "afloat": "transmitter"}, {}),
        ({"stabilised": False, "roll_deg": 0.2, "heave_m": 0.15, "afloat": "receiver"}, {"beamwidth_deg": 1}),
    ],
    ids=["heave", "tilt", "receiver's tilt"],
)
def test_reading_a_few_solutions_matches_solving_each_instant(motion, receiver):
    scenario = LINK.updated({"motion": motion, "rx_antenna": receiver})
    run = ductlab.fading(scenario, duration_s=30, step_s=0.1)
    assert np.ptp(run["path_loss"].values, axis=1).min() > 1
    assert (np.ptp(run["rx_tilt"].values) > 0.5) == bool(receiver)
    for index in range(0, run.sizes["time"], 75):
        now = run.isel(time=index)
        place = {
            "link.tx_height_m": "tx_height",
            "link.rx_height_m": "rx_height",
            "antenna.elevation_deg": "tilt",
        } | ({"rx_antenna.elevation_deg": "rx_tilt"} if receiver else {})
        still = scenario.updated({key: now[name].item() for key, name in place.items()})
        solved_db = [ductlab.solve(still, name)["propagation_factor"].item() for name in ("rays", "pe")]
        read_db = LINK.link.free_space_loss_db(13_000) - now["path_loss"].values
        # 0.05 dB at the level of free space, which holds in a null too.
        np.testing.assert_allclose(10 ** (read_db / 20), 10 ** (np.array(solved_db) / 20), atol=0.006)


def test_a_seed_repeats_its_run_and_another_does_not():
    first, again, other = (
        ductlab.fading(LINK.updated({"motion.seed": seed}), duration_s=10, methods=["rays"])
        for seed in (1, 1, 2)
    )
    xr.testing.assert_equal(first, again)
    assert np.abs(first["path_loss"] - other["path_loss"]).max() > 0.5


def test_the_motion_has_the_stated_size_and_period():
    motion = antenna_motion(LINK.updated({"motion.roll_deg": 0}), np.arange(0, 8000, 0.5))
    heave_m = motion.rx_height_m - 35
    assert heave_m.std() == pytest.approx(0.5, rel=0.03)
    assert 2 * 8000 / np.count_nonzero(np.diff(np.sign(heave_m))) == pytest.approx(8, rel=0.05)
    assert abs(np.corrcoef(motion.tx_height_m, motion.rx_height_m)[0, 1]) < 0.2


def test_high_water_lowers_only_an_antenna_on_shore():
    tide = {"afloat": "receiver", "heave_m": 0, "roll_deg": 0, "tide_m": 2, "tide_period_h": 12}
    motion = antenna_motion(LINK.updated({"motion": tide}), 3600 * np.array([0, 3, 9]))
    np.testing.assert_allclose([motion.tx_height_m, motion.rx_height_m], [[40, 38, 42], [35, 35, 35]])


@pytest.mark.parametrize(("duration_s", "warned"), [(600, True), (45_000, False)])
def test_a_run_shorter_than_its_tide_says_so(duration_s, warned):
    ashore = LINK.updated({"motion": {"afloat": "neither", "tide_m": 0.2}})
    assert ("shorter-than-tide" in codes(ductlab.fading(ashore, None, duration_s, ["pe"]))) == warned


def test_a_still_link_keeps_its_loss_and_says_so():
    still = LINK.at_range(20).updated({"motion.afloat": "neither"})
    run = ductlab.fading(still, methods=["pe"])
    np.testing.assert_allclose(run["path_loss"], ductlab.solve(still, "pe")["path_loss"].item(), atol=0.05)
    assert "nothing-moves" in codes(run)


def test_fades_are_counted_and_timed_with_blanks_among_them():
    loss_db = np.full(100, 120.0)
    loss_db[10:14], loss_db[50], loss_db[98:] = 125, 135, np.nan
    fades = xr.Dataset(fade_variables(loss_db[None], 0.5)).isel(method=0)
    names = ["fade_share", "fade_count", "mean_fade_duration", "longest_fade"]
    np.testing.assert_allclose(fades[names].sel(depth=3).to_dataarray(), [7, 3, 3.5 / 3, 2])
    np.testing.assert_allclose(fades[names].sel(depth=10).to_dataarray(), [3, 2, 0.75, 1])


@pytest.mark.parametrize(("most_solutions", "exact"), [(20, False), (500, True)])
def test_a_field_that_is_never_smooth_is_solved_at_each_instant_or_doubted(most_solutions, exact):
    def rough(moved, heights_m):
        return np.exp(1e5j * moved["tx_m"] ** 2) * np.ones(heights_m.size)

    tx_m = np.random.default_rng(0).uniform(10, 11, 60)
    found = moving_field(rough, {"tx_m": tx_m}, np.full((60, 1), 5.0), most_solutions)
    assert found.solutions <= most_solutions
    assert (found.doubtful == 0) == exact == np.allclose(found.field[:, 0], np.exp(1e5j * tx_m**2), atol=0.05)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"duration_s": 0}, "duration_s must be"),
        ({}, {"duration_s": 10, "step_s": 20}, "time step must not be longer"),
        ({}, {"duration_s": 1e6, "step_s": 1}, "Lengthen the step"),
        ({}, {"methods": ["p452"]}, "needs the field's phase"),
        ({"link.rx_height_m": 2, "motion.heave_m": 3}, {}, "The motion takes link.rx_height_m to -"),
    ],
)
def test_bad_input(changes, options, message):
    with pytest.raises(InputError, match=message):
        ductlab.fading(LINK.updated(changes), **options)
