import io

import h5py
import numpy as np
import pytest
import scipy.io
import xarray as xr

from seapath import Scenario, output, results
from seapath.bundled import EXAMPLES, REFERENCE
from seapath.errors import InputError, TooLargeError
from seapath.readers import netcdf
from seapath.readers.curves import read_curves
from seapath.readers.reading import NeedsChoice

SCENARIO = Scenario().updated({"link.frequency_ghz": 3, "link.rx_height_m": 20, "range.step_m": 11_000})
RANGES = SCENARIO.range.ranges_m
FACTOR = np.array([5.0, -3.0, np.nan, 2.0, -8.0, -15.0])
FREE_SPACE = 20 * np.log10(4 * np.pi * RANGES / 0.1)
EXCESS = 10 * np.log10(RANGES * 0.1)
RESULT = results.curve(SCENARIO, "pe", FACTOR, {})


def petool_loss_text(loss):
    free_space = 32.45 + 20 * np.log10(RANGES / 1000 * 3000)
    rows = "".join(
        f"{r:f}\t\t\t{a:f}\t\t\t{b:f}\n" for r, a, b in zip(RANGES / 1000, loss, free_space, strict=True)
    )
    header = "Path Loss vs Range (Altitude=20.00 m)\n\nRange(km)\t\t\tPath Loss(dB)\tFree-space loss(dB)\n\n"
    return (header + rows).encode()


def petool_field(excess=EXCESS):
    factor = np.stack([np.full(6, -np.inf), FACTOR - 1, FACTOR])
    return {
        "prop_fact_final": factor,
        "path_loss_final": FREE_SPACE + excess - factor,
        "range_vec": RANGES.astype(np.uint16),
        "z_user": np.array([0, 10, 20], np.uint8),
    }


def mat(variables, **options):
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, variables, **options)
    return buffer.getvalue()


def test_each_quantity_becomes_path_loss():
    def loss(heading, value):
        (curve,) = read_curves(f"range_km,{heading}\n10,{value}".encode()).value
        return curve.path_loss_db(SCENARIO).item()

    assert loss("Measured loss (dB)", 131) == 131
    assert loss("F (dB)", 6) == pytest.approx(121.99 - 6, abs=0.005)
    assert loss("RSSI", -70) == loss("Rx power (dBW)", -100) == 30 + 15 + 15 - 3 + 70


def test_measurements_are_sorted_points_without_gaps():
    reading = read_curves(b"Distance (nmi),Path loss\n2,120\n1,110\n3,\n0,0\n1,111")
    (curve,) = reading.value
    assert curve.scattered
    assert (curve.range_m.tolist(), curve.values_db.tolist()) == ([1852, 1852, 3704], [110, 111, 120])
    assert len(reading.skipped) == 2


def test_the_example_scatters_about_the_reference_curve():
    (reference,) = read_curves((REFERENCE / "paper-4.5ghz-10m.wave.csv").read_bytes()).value
    (measured,) = read_curves((EXAMPLES / "measurement.csv").read_bytes()).value
    expected = np.interp(measured.range_m, reference.range_m, reference.path_loss_db(Scenario()))
    assert (reference.scattered, measured.scattered) == (False, True)
    assert np.std(measured.path_loss_db(Scenario()) - expected) == pytest.approx(1.5, abs=0.5)


def test_a_table_without_headings_is_asked_about():
    with pytest.raises(NeedsChoice) as asked:
        read_curves(b"5 120\n6 122")
    assert [choice.key for choice in asked.value.choices] == ["range", "quantity", "values"]
    answers = {"range": "1", "range_unit": "km", "quantity": "path_loss", "values": "2"}
    assert read_curves(b"5 120\n6 122", answers).value[0].range_m.tolist() == [5000, 6000]


def test_our_csv_gives_a_line_for_each_method():
    loss = RESULT["path_loss"].values
    columns = {"range_m": RANGES, "free_space_loss_db": SCENARIO.link.free_space_loss_db(RANGES)}
    for method, shift in (("rays", 1), ("pe", 0)):
        columns |= {f"{method}_path_loss_db": loss + shift, f"{method}_propagation_factor_db": FACTOR - shift}
    rays, pe = read_curves(output.csv_bytes(columns)).value
    assert (rays.name, pe.name, pe.scattered, pe.hints) == ("rays", "pe", False, {"link.frequency_ghz": 3})
    np.testing.assert_allclose([rays.values_db - 1, pe.values_db], [loss, loss], atol=1e-6)


@pytest.mark.parametrize("methods", [["pe"], ["rays", "pe"]])
def test_our_netcdf_gives_a_line_for_each_method(methods):
    dataset = RESULT.expand_dims(method=methods) if len(methods) > 1 else RESULT
    curves = read_curves(output.netcdf_bytes(dataset)).value
    assert [curve.name for curve in curves] == methods
    np.testing.assert_array_equal(curves[-1].path_loss_db(SCENARIO), RESULT["path_loss"])
    assert Scenario().updated(curves[0].hints) == SCENARIO


@pytest.mark.parametrize(
    ("dataset", "explanation"),
    [
        (xr.Dataset({"t": ("z", [1.0])}), "not one of Ductlab's"),
        (RESULT.assign_attrs(study="sweep"), "a study"),
    ],
)
def test_other_netcdf_files_are_explained(dataset, explanation):
    with pytest.raises(InputError, match=explanation):
        read_curves(output.netcdf_bytes(dataset))


def test_hdf5_neither_opens_other_files_nor_unpacks_past_the_limit(tmp_path):
    other = tmp_path / "other.h5"
    with h5py.File(other, "w") as file:
        file["data"] = [1.0]
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file["linked"] = h5py.ExternalLink(other, "data")
        file.create_dataset("stored", (1,), "f8", external=[(other, 0, 8)])
        file.create_dataset("huge", (10**9,), "f8", compression="gzip")
    assert netcdf.read_netcdf(buffer.getvalue(), ["linked", "stored"]).arrays == {}
    with pytest.raises(TooLargeError):
        netcdf.read_netcdf(buffer.getvalue(), ["huge"])


def test_a_netcdf_file_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(netcdf, "TIME_LIMIT_S", 1e-3)
    with pytest.raises(TooLargeError, match="takes too long"):
        read_curves(output.netcdf_bytes(RESULT))


@pytest.mark.parametrize("excess", [0, EXCESS])
def test_petool_path_loss_gives_f_with_or_without_its_excess(excess):
    reading = read_curves(petool_loss_text(FREE_SPACE + excess - FACTOR))
    (curve,) = reading.value
    np.testing.assert_allclose(curve.values_db, FACTOR, atol=1e-4)
    assert curve.hints == {"link.frequency_ghz": 3, "link.rx_height_m": 20, "range.stop_km": 60}
    assert bool(reading.warnings) == bool(np.any(excess))


def test_petool_path_loss_in_deep_shadow_is_asked_about():
    content = petool_loss_text(FREE_SPACE + EXCESS + 60)
    with pytest.raises(NeedsChoice, match="loss from: corrected, as-written"):
        read_curves(content)
    np.testing.assert_allclose(read_curves(content, {"loss": "corrected"}).value[0].values_db, -60, atol=1e-4)


@pytest.mark.parametrize(("excess", "compressed"), [(0, False), (EXCESS, True)])
def test_petool_field_gives_f_at_the_nearest_height(excess, compressed):
    others = {"note": "text", "cells": np.array([1, "a"], object), "tx_height": 40.0}
    content = mat(others | petool_field(excess), do_compression=compressed)
    with pytest.raises(NeedsChoice, match="height from: 10, 20"):
        read_curves(content)
    (curve,) = read_curves(content, {"height": "18"}).value
    np.testing.assert_array_equal([curve.range_m, curve.values_db], [RANGES, FACTOR])
    assert SCENARIO.updated(curve.hints) == SCENARIO
    assert curve.hints.keys() == {
        "link.frequency_ghz",
        "link.tx_height_m",
        "link.rx_height_m",
        "range.stop_km",
    }


def test_petool_field_in_the_hdf5_kind_of_mat_file(tmp_path):
    with h5py.File(tmp_path / "field.mat", "w", userblock_size=512) as file:
        for name, array in petool_field().items():
            file[name] = np.atleast_2d(array).T
    content = b"MATLAB 7.3 MAT-file".ljust(512) + (tmp_path / "field.mat").read_bytes()[512:]
    np.testing.assert_array_equal(read_curves(content, {"height": "20"}).value[0].values_db, FACTOR)


@pytest.mark.parametrize(
    ("content", "explanation"),
    [
        (mat({"freq": 3000.0, "thetabw": 2.0}), "PETOOL's inputs"),
        (mat(petool_field())[:300], "MAT file is damaged"),
        (mat({"prop_fact_final": np.zeros(2**22 + 1)}, do_compression=True), "32 MB"),
        (
            b"Path Loss vs Altitude (Range=50.00 km)\n\nAltitude(m)\t\tPath Loss(dB)\n\n10\t\t\t150\n",
            "against height",
        ),
        ((EXAMPLES / "sounding.txt").read_bytes(), "is a profile"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_holds_no_curve_is_explained(content, explanation):
    with pytest.raises(InputError, match=explanation):
        read_curves(content)


def test_petool_s_three_real_exports_give_one_curve(inputs):
    def read(name, **choices):
        return read_curves((inputs / "petool" / name).read_bytes(), choices).value[0]

    factor = read("out3_PF_range.txt")
    assert (factor.range_m.size, factor.hints["link.rx_height_m"]) == (250, 600)
    for other in (read("out3_PL_range.txt"), read("out3.mat", height="600")):
        np.testing.assert_allclose(
            [other.range_m, other.values_db], [factor.range_m, factor.values_db], atol=1e-5
        )
        assert other.hints["link.frequency_ghz"] == 0.1


def test_real_measurements_need_only_the_unit_of_their_distance(inputs):
    content = (inputs / "tables" / "lora_ocean_2400-22-32.csv").read_bytes()
    with pytest.raises(NeedsChoice, match="range_unit"):
        read_curves(content)
    (curve,) = read_curves(content, {"range_unit": "m"}).value
    assert (curve.quantity, curve.scattered, curve.range_m.size) == ("received_power", True, 626)
