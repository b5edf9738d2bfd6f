import re

import numpy as np
import pytest

import ductlab
from ductlab import solving
from ductlab.cases import Case
from ductlab.figures import path_loss
from ductlab.report import summary, tables
from pe_compare import references
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.notes import info
from seapath.results import note_attributes

REFEREED = ("rays", "pe", "modes")
PHRASES = {"rays": "rays", "the PE": "pe", "modes": "modes", "the PE with scatter": "total", "P.452": "p452"}


def told(changes, methods=REFEREED):
    case = solving.case(Scenario().updated(changes), methods)
    return case, summary.verdict(case)


def shaded_km(case):
    (shading,) = (each for each in path_loss.overlay(case).series if each.label == "Agreement")
    return np.column_stack([shading.x, shading.y])


def spans_km(sentence):
    return np.array(re.findall(r"([\d.]+)–([\d.]+)", sentence), dtype=float).reshape(-1, 2)


def test_one_statement_of_where_rays_hold_is_the_shading_whatever_the_last_range():
    case, verdict = told({"atmosphere.duct_height_m": 15})
    (statement,) = (line for line in verdict.lines() if line.startswith("Rays"))
    assert spans_km(statement) == pytest.approx(shaded_km(case), abs=0.06)
    assert spans_km(statement)[-1] == pytest.approx([52.2, 60], abs=0.1)
    shorter = told({"atmosphere.duct_height_m": 15, "range.stop_km": 45})[1]
    assert spans_km(shorter.details[0]).tolist() == spans_km(statement)[:-1].tolist()


def test_a_cause_is_named_only_if_the_tables_show_it():
    said = " ".join(told({"link.frequency_ghz": 9.4, "atmosphere.duct_height_m": 14})[1].lines())
    assert "strongest mode is leaky" in said
    assert "caustic" not in said
    inside = {
        "link": {"frequency_ghz": 10, "tx_height_m": 8, "rx_height_m": 6},
        "atmosphere.duct_height_m": 20,
    }
    said = " ".join(told(inside)[1].lines())
    assert "strongest mode is trapped" in said
    assert "caustic" in said


def test_trapped_modes_get_no_credit_in_a_skip_zone():
    layer = {"kind": "surface_duct", "base_height_m": 280, "thickness_m": 100, "deficit_m_units": 45}
    link = {"frequency_ghz": 3, "tx_height_m": 15, "rx_height_m": 10}
    assert "skip zone" in " ".join(told({"link": link, "atmosphere": layer}, ["modes"])[1].details)


def test_far_beyond_the_horizon_the_figures_show_the_whole_gap_and_scatter_is_the_answer():
    case, verdict = told({"range.stop_km": 150, "range.step_m": 100, "atmosphere.duct_height_m": 2})
    figures = {each.label: float(each.value) for each in verdict.figures}
    assert figures["By modes"] - figures["By rays"] == pytest.approx(87.7, abs=0.15)
    assert f"{case.results['total']['path_loss'][-1]:.1f} dB" in verdict.answer


def test_p452_has_its_figure_and_its_use():
    case, verdict = told({}, ("rays", "pe", "p452"))
    value = f"{case.results['p452']['path_loss'][-1]:.1f}"
    assert ("By P.452", value) in [(each.label, each.value) for each in verdict.figures]
    assert any(value in line and "Plan with it" in line for line in verdict.details)


@pytest.mark.parametrize(
    ("changes", "methods", "codes"),
    [
        ({}, REFEREED, []),
        ({"link.frequency_ghz": 22}, ["pe"], ["gases-off"]),
        ({"link.frequency_ghz": 22, "absorption.enabled": True}, ["pe"], []),
        ({}, ["rays"], ["rays-unchecked"]),
        (references.scenario("growing-duct-9.4ghz").to_dict(), ["pe", "modes"], ["not-applicable"]),
    ],
)
def test_what_could_change_the_answer_is_a_warning(changes, methods, codes):
    assert [note.code for note in told(changes, methods)[1].warnings] == codes


def test_a_stored_comparison_and_a_part_of_it_are_told_as_the_page_tells_them():
    island = Scenario.from_file(EXAMPLES / "island.toml")
    result = ductlab.compare(island, REFEREED)
    assert ductlab.summary(result).splitlines() == summary.verdict(solving.case(island, REFEREED)).lines()
    part = result.sel(range=slice(0, 10_000))
    assert ductlab.summary(part).startswith(f"At 10 km the path loss is {part['path_loss'][1, -1]:.1f} dB")
    assert "Troposcatter" not in ductlab.summary(part)


def test_a_part_of_a_long_path_and_a_single_method_still_count_troposcatter():
    link = Scenario().updated({"range.stop_km": 150, "range.step_m": 500, "atmosphere.kind": "standard"})
    total_db = ductlab.solve(link, "total")["path_loss"]
    part = ductlab.compare(link).sel(range=slice(0, 110_000))
    assert f"is {total_db.sel(range=110_000):.1f} dB" in ductlab.summary(part)
    assert f"is {total_db[-1]:.1f} dB" in ductlab.summary(ductlab.solve(link, "pe"))
    chosen = ductlab.summary(ductlab.compare(link).sel(solver="pe"))
    assert f"is {total_db[-1]:.1f} dB" in chosen
    assert "Rays" not in chosen


def test_the_error_of_a_reduced_grid_stands_with_the_answer():
    case = told({}, ["pe"])[0]
    note = info("reduced-accuracy", "The estimated error is 0.6 dB.")
    reduced = case.results["pe"].assign(error_estimate=case.results["pe"]["path_loss"] * 0 + 0.6)
    verdict = summary.verdict(Case.of(case.scenario, {"pe": reduced.assign_attrs(note_attributes([note]))}))
    assert (verdict.figures[0].unit, verdict.details, verdict.folded) == ("± 0.6 dB", [note.about("PE")], [])


def test_nested_settings_keep_their_names():
    assert tables.shown({"pe": {"range_step_m": 50.0, "two_way": False}}).count(" = ") == 3


@pytest.mark.parametrize("seed", range(24))
def test_no_verdict_on_an_ordinary_link_contradicts_its_dataset(seed):
    random = np.random.default_rng(seed)
    keys = {
        "link.frequency_ghz": round(float(np.exp(random.uniform(0, 2.6))), 1),
        "link.tx_height_m": int(random.integers(4, 70)),
        "link.rx_height_m": int(random.integers(4, 70)),
        "atmosphere.duct_height_m": int(random.integers(0, 25)),
        "range.stop_km": int(random.integers(10, 140)),
        "range.step_m": int(random.choice([50, 200, 1000])),
        "budget.enabled": bool(seed % 2),
    }
    case, verdict = told(keys, ["rays", "pe", *["modes"] * (seed % 3 == 0), *["p452"] * (seed % 4 == 0)])
    loss = {name: result["path_loss"].values for name, result in case.results.items()}
    range_km, said = case.scenario.range.ranges_m / 1000, " ".join(verdict.details)

    value, by = re.fullmatch(r"At \d+ km the path loss is ([\d.]+) dB by (.*)\.", verdict.answer).groups()
    assert value == verdict.figures[0].value == f"{loss[PHRASES[by]][-1]:.1f}"
    assert float(value) <= np.nanmin([loss[name][-1] for name in loss.keys() & {"pe", "total"}]) + 1
    assert 2 <= len(verdict.figures) <= 4
    for figure in verdict.figures:
        if figure.label.startswith("By "):
            assert figure.value == f"{loss[PHRASES[figure.label[3:]]][-1]:.1f}"
        elif figure.label == "Link margin":
            assert float(figure.value) == pytest.approx(147 - float(value), abs=0.11)

    agreement = next(line for line in verdict.details if line.startswith("Rays and"))
    base = "modes" if "modes" in loss else "pe"
    apart, shading = ~(np.abs(loss["rays"] - loss[base]) <= 1), shaded_km(case)
    shaded = np.zeros(range_km.size, dtype=bool)
    for start, end in shading:
        inside = (range_km >= start) & (range_km <= end)
        assert apart[inside].mean() <= (0.3 if "spikes" in agreement else 0)
        shaded |= inside
    assert (~apart & ~shaded).mean() < 0.2
    assert ("whole path" in agreement) == shaded.all()
    for span in spans_km(agreement):
        assert np.isclose(shading, span, rtol=0.006).all(axis=1).any()
    assert tables.statistics(case).rows[0][0] == f"Rays − {'Modes' if base == 'modes' else 'PE'}"

    rays = case.results["rays"]
    assert ("No ray reaches" in said) == (rays["ray_count"][-1] == 0)
    assert "caustic" not in said or rays["caustics"].max() > 0
    if "strongest mode" in said:
        modes = case.results["modes"]
        assert ("is trapped" in said) == modes["trapped"].values[modes["excitation"].values.argmax()]
