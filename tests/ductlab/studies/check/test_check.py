import io
import re
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ductlab
from benchmarks.diagnosis import link
from ductlab.cli.app import main
from ductlab.studies.check.many_cases import check_zip
from seapath import InputError, Scenario
from seapath.bundled import REFERENCE
from tests.ductlab.studies.check.student_solvers import split_step, two_rays
from tests.notes import codes

FACTOR = "propagation_factor_db"
PAPER = Scenario()
CASES = ductlab.standard_cases()
ROUND = CASES["08-standard-air"]


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code or 0


def changed(change, scenario=ROUND):
    curve = two_rays(scenario)
    return curve.assign(**{FACTOR: change(curve[FACTOR], curve["range_m"])})


@pytest.mark.parametrize(("solver", "against", "in_scope"), [(split_step, "pe", 16), (two_rays, "rays", 10)])
def test_a_textbook_solver_passes_the_cases_in_its_scope(solver, against, in_scope):
    verdicts = ductlab.check_solver(solver, against).verdict.values.tolist()
    assert (verdicts.count("agrees"), verdicts.count("skipped")) == (in_scope, len(CASES) - in_scope)


@pytest.mark.parametrize(
    ("curve", "cause", "size"),
    [
        (changed(lambda factor, _: factor - 6.02), "offset", "6.02 dB too high"),
        (changed(lambda factor, _: -factor), "sign", "wrong sign"),
        (changed(lambda factor, _: factor / 2), "ten-log", "half"),
        (changed(lambda factor, range_m: factor - 10 * np.log10(range_m)), "spreading", "+10 log10"),
        (two_rays(ROUND).eval("range_m = range_m / 1000"), "range-unit", "in km, not m"),
        (two_rays(ROUND).rename(columns={"range_m": "range_km"}), "range-unit", "in m, not km"),
        (two_rays(ROUND, gradient=0.157), "curvature-twice", "+0.157"),
        (two_rays(ROUND, gradient=-0.118), "curvature-missing", "-0.118"),
        (two_rays(ROUND.updated({"link.polarization": "vertical"})), "polarization", "vertical"),
        (two_rays(ROUND.updated({"link.frequency_ghz": 3.6})), "frequency", "3.6 GHz, not 3"),
        (two_rays(ROUND.updated({"antenna.beamwidth_deg": 0.7})), "beamwidth", "0.7° wide"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named_with_its_size(curve, cause, size):
    result = ductlab.check(ROUND, curve, "rays")
    assert (result.verdict, result.cause) == ("explained", cause)
    assert size in result.finding
    assert np.nanmedian(np.abs(result.mended_factor - result.mended_reference_factor)) < 0.05


def test_a_mast_is_not_taken_for_a_duct_nor_a_duct_for_a_mast(tmp_path):
    mast = ductlab.check(PAPER, split_step(PAPER.updated({"link.rx_height_m": 34})))
    assert mast.cause == "antenna-height"
    assert "receiver is at 34.0 m, not 35" in ductlab.summary(mast)
    ductlab.save_result(mast, tmp_path / "mast.nc")
    assert ductlab.summary(ductlab.open_result(tmp_path / "mast.nc")) == ductlab.summary(mast)

    curve = split_step(PAPER.updated({"atmosphere.duct_height_m": 13})).sample(60, random_state=1)
    loss_db = PAPER.link.free_space_loss_db(curve["range_m"]) - curve[FACTOR]
    noisy_db = loss_db + np.random.default_rng(1).normal(0, 0.4, 60)
    duct = ductlab.check(PAPER, pd.DataFrame({"range_km": curve["range_m"] / 1000, "path_loss_db": noisy_db}))
    assert duct.cause == "duct-height"
    assert float(re.search(r"is (\S+) m high", duct.finding)[1]) == pytest.approx(13, abs=0.3)


def test_a_reflecting_top_is_named_and_a_coarse_grid_is_not_taken_for_it():
    top = ductlab.check(PAPER, split_step(PAPER, top_m=120, points=512, absorber=0.01))
    assert top.cause == "upper-boundary"
    assert ductlab.check(PAPER, split_step(PAPER, points=256)).verdict == "unexplained"
    strong = link(1.5, 40, 35, 20)  # It has no shadow to fill, and only two nulls.
    top = ductlab.check(strong, split_step(strong, top_m=175, points=512, absorber=0.02))
    assert top.cause == "upper-boundary"


def test_causes_that_give_the_same_curve_are_both_named():
    flat = CASES["04-two-rays"].updated({"antenna.pattern": "isotropic"})
    result = ductlab.check(flat, two_rays(flat.updated({"link.frequency_ghz": 3.3})), "rays")
    assert result.cause == "antenna-height or frequency"
    tilted = CASES["03-tilted-beam"]
    result = ductlab.check(tilted, two_rays(tilted.updated({"antenna.elevation_deg": -1})), "rays")
    assert result.cause == "antenna-height or beam-tilt"


def with_noise(curve, deviation_db, seed=2):
    return curve.assign(
        **{FACTOR: curve[FACTOR] + np.random.default_rng(seed).normal(0, deviation_db, len(curve))}
    )


def test_an_unlisted_mistake_is_described():
    step = ductlab.check(ROUND, changed(lambda factor, range_m: factor - 3 * (range_m >= 25e3)), "rays")
    assert (step.verdict, step.cause) == ("unexplained", "")
    assert "too high from 25 to 35 km, by up to 3.0 dB" in step.finding


def test_a_noisy_curve_is_told_the_tolerance_that_it_meets_and_is_not_blamed():
    noisy = with_noise(changed(lambda factor, _: factor + 0.2), 0.6)
    result = ductlab.check(ROUND, noisy, "rays")
    assert (result.verdict, result.cause) == ("unexplained", "") and "No mistake" in ductlab.summary(result)
    met_db = float(re.search(r"within (\S+) dB", result.finding)[1])
    assert ductlab.check(ROUND, noisy, "rays", tolerance_db=met_db).verdict == "agrees"
    ripple = changed(lambda factor, range_m: factor + np.sin(range_m / 40))
    assert ductlab.check(ROUND, ripple, "rays").verdict == "unexplained"


def test_a_small_mistake_is_named_under_noise():
    narrow = with_noise(two_rays(ROUND.updated({"antenna.beamwidth_deg": 1.3})), 0.6)
    assert ductlab.check(ROUND, narrow, "rays").cause == "beamwidth"


def test_a_cause_is_named_though_it_deepens_the_shadow_until_the_solver_ripples():
    scenario = link(9.4, 12, 18, 14)
    assert ductlab.check(scenario, split_step(scenario, gradient=0.157)).cause == "curvature-twice"


@pytest.mark.parametrize("noise_db", [0, 0.5])
def test_a_cause_that_leaves_one_stretch_wrong_is_not_named(noise_db):
    scenario = link(3, 25, 10, 6)  # With one lobe, a shift in range looks like a mast but for the first 3 km.
    shifted = with_noise(split_step(scenario), noise_db).eval("range_m = range_m + 1800")
    assert ductlab.check(scenario, shifted).verdict == "unexplained"


def test_a_ripple_is_not_excused_as_noise():
    curve = changed(lambda factor, range_m: factor - 3 + 1.2 * np.sin(range_m / 40))
    assert ductlab.check(ROUND, curve, "rays").verdict == "unexplained"
    sparse = ductlab.check(ROUND, curve.sample(60, random_state=1), "rays")
    assert sparse.verdict == "unexplained" and "too-few-points" in codes(sparse)


def test_a_receiving_antenna_that_is_left_out_or_tilted_wrongly_is_named():
    aimed = ROUND.updated({"rx_antenna.elevation_deg": 0.5})
    assert "receiving antenna's pattern" in ductlab.check(aimed, two_rays(ROUND), "rays").finding
    turned = ductlab.solve(aimed.updated({"rx_antenna.elevation_deg": -0.5}), "rays")
    assert "receiving beam is tilted by -0.5°" in ductlab.check(aimed, turned, "rays").finding


def test_a_case_need_not_be_a_real_link():
    result = ductlab.check(CASES["06-vertical"], two_rays(CASES["06-vertical"]), against="rays")
    assert result.verdict == "agrees" and "vertical-on-conductor" not in codes(result)


def test_an_agreement_that_is_not_whole_has_a_warning():
    tail = ductlab.check(ROUND, changed(lambda factor, range_m: factor - 9 * (range_m > 33e3)), "rays")
    assert tail.verdict == "agrees" and "local-difference" in codes(tail)
    assert "partly-checked" in codes(ductlab.check(ROUND, two_rays(ROUND)[:100], "rays"))


def test_our_own_curve_agrees_in_every_form(tmp_path):
    solved = ductlab.solve(PAPER, "pe")
    ductlab.save_result(solved, tmp_path / "pe.csv")
    forms = (solved, solved.propagation_factor, tmp_path / "pe.csv", ductlab.read_curves(tmp_path / "pe.csv"))
    assert all(ductlab.check(PAPER, form).p90_db < 0.01 for form in forms)
    assert ductlab.check(PAPER, solved, "modes").verdict == "agrees"


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (two_rays(ROUND)[:5], "8 or more ranges"),
        (changed(lambda factor, _: factor * np.nan), "no finite value"),
        (two_rays(ROUND).eval("range_m = range_m + 100000"), "do not overlap"),
        (xr.DataArray(np.ones((9, 9))), "one dimension"),
        ([1, 2, 3], "must be a path"),
    ],
)
def test_a_curve_that_cannot_be_checked_gets_a_message(curve, message):
    with pytest.raises(InputError, match=message):
        ductlab.check(ROUND, curve, "rays")


def test_a_table_of_eigenrays_is_checked_ray_by_ray():
    table = pd.read_csv(REFERENCE / "paper-4.5ghz-10m.rays.csv")
    assert ductlab.check(PAPER, REFERENCE / "paper-4.5ghz-10m.rays.csv").verdict == "agrees"
    table.loc[0, "spreading_db"] += 3
    result = ductlab.check(PAPER, table[:-1])
    assert re.findall(r"\d+", result.finding) == ["1", "0", "1"]
    assert "no known mistake" in ductlab.summary(result)
    straight = {"range_km": 10, "launch_angle_deg": np.degrees([-5 / 10e3, -75 / 10e3])}
    assert ductlab.check(ROUND, pd.DataFrame(straight)).cause == "curvature-missing"


def test_a_solver_that_fails_on_one_case_is_checked_on_the_rest():
    def solver(scenario):
        return 1 / 0 if scenario == CASES["02-beam"] else two_rays(scenario)

    table = ductlab.check_solver(solver, "rays", cases=list(CASES)[:3])
    assert table.verdict.values.tolist() == ["agrees", "error", "agrees"]
    assert "ZeroDivisionError" in ductlab.summary(table)


def test_the_cases_go_out_as_files_and_come_back_as_a_folder_or_a_zip(tmp_path, capsys):
    folder, errors = tmp_path / "cases", tmp_path / "errors.csv"
    assert command("cases", "-o", folder, "--against", "rays") == 0
    assert {path.stem: Scenario.from_file(path) for path in folder.glob("*.toml")} == CASES
    profile = ductlab.read_profile(folder / "12-paper.profile.csv").value.profile()
    assert profile.m_units([0.3, 47.5]) == pytest.approx(
        PAPER.atmosphere.profile().m_units([0.3, 47.5]), abs=2e-3
    )
    assert "nothing to check" in command("check", folder)

    (folder / "12-paper.reference.csv").rename(folder / "12-paper.csv")
    assert command("check", folder, "--against", "rays") == 0
    (folder / "01-free-space.csv").write_text("no table")
    changed(lambda factor, _: factor + 3).to_csv(folder / "08-standard-air.csv", index=False)
    assert command("check", folder, "--against", "rays", "-o", errors) == 1
    table = pd.read_csv(errors, index_col="case")
    assert table["verdict"].tolist() == ["error", "explained", "agrees"]
    assert table.loc["08-standard-air", "median_db"] == pytest.approx(3, abs=0.02)
    assert "also an input" in command("check", folder, "-o", folder / "12-paper.csv")
    one = (folder / "12-paper.toml", folder / "12-paper.csv")
    assert command("check", *one, "--against", "rays", "-o", errors) == 0
    assert pd.read_csv(errors)["case"].tolist() == ["12-paper"]

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.write(folder / "12-paper.csv", "results/12-paper.csv")
    assert check_zip(content.getvalue(), {"against": "rays"}).verdict.item() == "agrees"
    with pytest.raises(InputError, match="not a zip"):
        check_zip(content.getvalue()[:-30], {})


def test_the_manual_takes_a_student_to_a_mended_mistake():
    page = (Path(__file__).parents[4] / "docs" / "jobs" / "check-a-solver.md").read_text(encoding="utf-8")
    # The tests of the manual run the whole page. This one checks what it says.
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)[:2]), names := {})
    assert names["table"].cause.values.tolist() == ["", "", "curvature-twice"]
    assert names["table"].finding.values[-1] in page
    mended = ductlab.check_solver(partial(names["my_pe"], curvature=0), cases=names["cases"])
    assert set(mended.verdict.values) == {"agrees"}
