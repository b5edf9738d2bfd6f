import numpy as np
import pytest

from pe_compare.agreement import agreement_range_m, share_within, statistics_by_zone, stretches_within
from pe_compare.references import largest_difference_db

RANGES = np.arange(5000.0, 60_001, 10)


def lobes(shift=0.0, reflection=0.99):
    return 20 * np.log10(np.abs(1 - reflection * np.exp(2.6e5j / (RANGES * (1 + shift)))))


def test_shifted_nulls_of_another_depth_do_not_end_the_agreement():
    first, second = lobes(), lobes(shift=0.025, reflection=0.95)
    assert np.abs(first - second).max() > 10
    assert agreement_range_m(RANGES, first, second) == 60_000


def test_a_stretch_runs_over_a_narrow_spike_but_not_a_wide_one_or_a_blank():
    km = RANGES / 1000
    difference = np.where(abs(km - 30) <= 5, np.clip(5 * (km - 30), -3, 3), 0)
    difference += np.where(abs(km - 10) <= 0.2, 30 * (km - 10), 0)
    assert stretches_within(RANGES, difference) == [(5000, 24_990), (35_010, 60_000)]
    difference[km == 50] = np.nan
    assert stretches_within(RANGES, difference)[1:] == [(35_010, 49_990), (50_010, 60_000)]
    assert stretches_within(RANGES, np.full(RANGES.size, np.nan)) == []


def test_the_share_within_counts_only_ranges_with_both_values():
    assert share_within(np.array([0.5, -1, 3, -2, np.nan])) == 0.5
    assert np.isnan(share_within(np.array([np.nan])))


def test_agreement_ends_where_the_curves_part_by_the_tolerance():
    drifting = np.maximum(RANGES - 30_000, 0) / 5000
    assert agreement_range_m(RANGES, 0 * RANGES, drifting) == pytest.approx(35_000, rel=0.005)


def test_a_constant_offset_never_agrees():
    assert agreement_range_m(RANGES, 0 * RANGES, 0 * RANGES + 3) == 5000


def test_a_shadow_ends_the_agreement_and_a_gap_in_both_curves_does_not():
    island = np.where(abs(RANGES - 20_000) < 3000, np.nan, lobes())
    assert agreement_range_m(RANGES, island, island) == 60_000
    shadowed = np.where(RANGES > 50_000, np.nan, lobes())
    assert agreement_range_m(RANGES, shadowed, lobes()) == pytest.approx(50_000, rel=0.005)
    assert np.isnan(agreement_range_m(RANGES, np.nan * RANGES, lobes()))


@pytest.mark.parametrize("count", [1, 2])
def test_very_short_curves(count):
    assert agreement_range_m(RANGES[:count], lobes()[:count], lobes()[:count]) == RANGES[count - 1]


def test_statistics_split_at_the_horizon_and_pass_over_gaps():
    zones = statistics_by_zone(np.arange(6.0), np.array([1, -3, np.nan, -2, np.nan, np.nan]), horizon_m=3)
    inside, beyond = zones.values()
    assert (inside.count, inside.median_db, inside.median_abs_db, beyond.count) == (3, -2, 2, 0)


def test_the_reference_rule_ignores_nulls_and_fails_on_a_gap():
    reference = lobes()
    assert largest_difference_db(
        RANGES, reference, reference + np.where(reference < -25, 9, 0.01)
    ) == pytest.approx(0.01)
    assert np.isnan(largest_difference_db(RANGES, reference, np.where(reference > 5, np.nan, reference)))
