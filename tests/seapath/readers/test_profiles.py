import numpy as np
import pytest

from seapath.atmosphere.table import MAX_POINTS
from seapath.errors import InputError
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice

#: Air at 1013.25 hPa and 20 °C saturates at 23.4816 hPa (ITU-R P.453). This air is half saturated.
VAPOUR_HPA = 23.4816 / 2
N_UNITS = 77.6 * (1013.25 - VAPOUR_HPA) / 293.15 + 72 * VAPOUR_HPA / 293.15 + 3.75e5 * VAPOUR_HPA / 293.15**2
WEATHER = {
    "height": ("height_m", 100),
    "pressure": ("pressure_hPa", 1013.25),
    "temperature": ("temperature_C", 20),
    "humidity": ("RH (%)", 50),
}


def read(text, **choices):
    return read_profile(text.encode(), choices)


def open_keys(text, **choices):
    with pytest.raises(NeedsChoice) as asked:
        read(text, **choices)
    keys = [choice.key for choice in asked.value.choices if choice.value is None]
    assert all(f"Choose {key} from" in str(asked.value) for key in keys)
    return keys


@pytest.mark.parametrize(
    ("role", "heading", "value"),
    [
        ("height", "z (m)", 100),
        ("height", "HeightMSL [m]", 100),
        ("height", "Höhe/m", 100),
        ("height", "Alt (ft MSL)", 100 / 0.3048),
        ("height", "h_km", 0.1),
        ("pressure", "P [Pa]", 101325),
        ("pressure", "Air pressure (kPa)", 101.325),
        ("pressure", "Baro (inHg)", 29.9213),
        ("pressure", "pres", 1013.25),
        ("temperature", "TempF", 68),
        ("temperature", "T (℃)", 20),
        ("temperature", "temperature", 293.15),
        ("humidity", "relative_humidity", 0.5),
        ("humidity", "Dew point temperature (°C)", 9.273),
        ("humidity", "Td (degF)", 48.691),
        ("humidity", "Dew point depression (K)", 10.727),
        ("humidity", "e (hPa)", 11.7408),
        ("humidity", "water_vapor_pressure_Pa", 1174.08),
        ("humidity", "Mixing ratio (g/kg)", 7.2918),
        ("humidity", "q [kg kg-1]", 0.007239),
        ("humidity", "specific_humidity", 7.239),
        ("humidity", "Absolute humidity (g/m³)", 8.6789),
    ],
)
def test_the_same_air_under_any_heading_and_unit_gives_the_same_m(role, heading, value):
    headings, values = zip(*(WEATHER | {role: (heading, value)}).values(), strict=True)
    rows = [headings, (0, *values[1:]), values]
    table = read("\n".join(",".join(map(str, row)) for row in rows)).value
    assert table.height_m == pytest.approx((0, 100))
    assert table.m_units == pytest.approx((N_UNITS, N_UNITS + 15.7), abs=0.01)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Modified refractivity", (330, 335.7)),
        ("Refractivity (M-units)", (330, 335.7)),
        ("N", (330, 320)),
        ("refractivity_N", (330, 320)),
        ("Refractive index", (1.00033, 1.00032)),
    ],
)
def test_curvature_is_added_to_n_and_not_to_m(heading, values):
    table = read(f"z_m,{heading}\n100,{values[1]}\n0,{values[0]}").value
    assert table.m_units == pytest.approx((330, 335.7))


@pytest.mark.parametrize(
    "extra",
    ["n", "m", "w", "t (s)", "Level", "duct_height_m", "Potential temperature (K)", "SST (C)", "dM/dz"],
)
def test_a_column_that_only_looks_relevant_is_left_alone(extra):
    text = f"{extra},height_m,P (hPa),T (C),RH\n1,0,1013.25,20,50\n2,100,1013.25,20,50"
    assert read(text).value.m_units == pytest.approx((N_UNITS, N_UNITS + 15.7), abs=0.01)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("height,M\n0,340\n100,352", ["height_unit"]),
        ("Height MSL,M\n0,340\n100,352", ["height_unit"]),
        ("Height (yd),M\n0,340\n100,352", ["height_unit"]),
        ("Height (100 ft),M\n0,340\n3,352", ["height_unit"]),
        ("0 340\n100 352", ["quantity", "height"]),
        ("z_m,M,M\n0,340,330\n100,352,342", ["m"]),
        ("z_m,P,T,RH\n0,1013,20,80\n100,1001,19,70", ["temperature_unit"]),
        ("z_m,P_hPa,T_C,RH\n0,101300,20,80\n100,100100,19,70", ["pressure_unit"]),
        ("z_m,P,T_C,moist\n0,1013,20,70\n100,1001,19,65", ["humidity"]),
        ("z_m,M\n0,340\n10,338\n10,335\n100,352", ["repeats"]),
    ],
)
def test_what_is_ambiguous_is_asked_about(text, keys):
    assert open_keys(text) == keys


def test_answers_settle_and_correct_a_reading_in_any_letter_case():
    assert read("0 340\n100 330", QUANTITY="n", height="1", height_unit="M", n="2").value.m_units == (
        340,
        345.7,
    )
    corrected = read("height_m,M\n0,340\n100,352", height_unit="ft")
    assert corrected.value.height_m == (0, 30.48)
    assert {choice.key: choice.value for choice in corrected.choices}["height_unit"] == "ft"
    assert read("z_m,M\n0,340\n10,338\n10,335", repeats="last").value.m_units == (340, 335)


def test_an_answer_may_have_underscores_for_spaces():
    text = "z_m,P_hPa,T_C,RH (%),Dew point (C)\n0,1013,20,80,5\n100,1001,19,70,4"
    assert read(text, humidity="relative_humidity").value == read(text, humidity="relative humidity").value
    assert read(text, humidity="relative_humidity").value != read(text, humidity="dew_point").value


def test_a_wrong_answer_is_not_passed_over():
    text = "height_m,M\n0,340\n100,352"
    assert open_keys(text, height_unit="yards") == ["height_unit"]
    assert read(text, hieght="M").warnings[0].code == "unused-choice"
    with pytest.raises(NeedsChoice, match="cannot be both height and M"):
        read(text, m="height_m")


def test_skipped_rows_are_listed_by_reason_and_line():
    reading = read("z_m,M\n0,340\n5,\n6,n/a\n7,-999\n-2,341\n100,352\n100,352\nEnd of file")
    assert reading.value.height_m == (0, 100)
    assert reading.skipped == (
        "Skipped line 9: no numbers.",
        "Skipped line 6: height is outside 0 to 50000 m.",
        "Skipped 2 lines (3–4): no number for M.",
        "Skipped line 5: M is outside -900 to 9000 M-units.",
        "Skipped line 8: another row has the same height.",
    )


def test_too_few_rows_are_refused_with_the_reason():
    with pytest.raises(InputError, match=r"needs 2 or more.*line 3: no number for M"):
        read("z_m,M\n0,340\n10,")


def test_heights_from_pressure_match_the_standard_atmosphere():
    # ISO 2533 at 0, 1 and 2 km.
    reading = read("P_hPa,T_C,RH_%\n1013.25,15,0\n898.75,8.5,0\n794.95,2,0", height="none")
    assert reading.value.height_m == pytest.approx((0, 1000, 2000), abs=0.5)
    assert reading.warnings[0].code == "no-heights"


def test_a_mast_without_a_barometer_can_take_the_standard_pressure():
    text = "z_m,T_C,RH_%\n0,20,50\n10,20,50"
    assert open_keys(text) == ["pressure"]
    assert read(text, pressure="none").value.m_units[0] == pytest.approx(N_UNITS, abs=0.01)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("900,440\n1000,452", "high-station"),
        ("20,390\n25,360\n300,395", "sharp-step"),
        ("0,330\n3000,230", "n-taken-as-m"),
        ("13,330\n300,365", "profile-gap"),
    ],
)
def test_doubtful_profiles_are_warned_about(rows, warning):
    assert read(f"z_m,M\n{rows}").warnings[0].code == warning


def test_the_foot_of_an_evaporation_duct_is_no_suspect_step():
    assert read("z_m,M\n0,360\n0.1,345\n10,340\n100,350").warnings == ()


def test_a_suspect_first_level_can_be_dropped():
    assert read("z_m,M\n20,390\n25,360\n300,395", first_level="drop").value.height_m == (25, 300)


def test_only_a_profile_past_the_limit_is_thinned_and_only_aloft():
    heights = np.arange(MAX_POINTS + 500)
    reading = read("z_m,M\n" + "\n".join(f"{z},{340 + z / 8}" for z in heights))
    kept = reading.value.height_m
    assert (len(kept), kept[:5000], kept[-1]) == (MAX_POINTS, tuple(range(5000)), heights[-1])
    assert reading.warnings[0].code == "levels-thinned"


def test_a_real_table_gives_its_own_m_from_each_of_its_three_descriptions(inputs):
    path = inputs / "tables" / "era5_duct_profile_sample.csv"
    expected = np.genfromtxt(path, delimiter=",", names=True)["modified_refractivity_M"]
    # Its author used the two-term formula for N, which differs from ITU-R P.453's by 0.2.
    for choices, tolerance in (({}, 1e-9), ({"quantity": "N"}, 1e-9), ({"quantity": "weather"}, 0.5)):
        assert read_profile(path.read_bytes(), choices).value.m_units == pytest.approx(
            expected, abs=tolerance
        )
