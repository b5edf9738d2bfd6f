import numpy as np
import pytest

from seapath.atmosphere.ducts import find_ducts
from seapath.bundled import EXAMPLES
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice

LIST = (EXAMPLES / "sounding.txt").read_text()
#: The example's first three levels. The second lacks its height, and the third its dew-point depression.
IGRA = """\
#ZZM00000001 2000 07 01 12 1130    4 ncdc-gts           100000   200000
21 -9999 101400B    8   214B-9999    32   290    46
20 -9999 100790 -9999   208B-9999    28 -9999 -9999
20 -9999 100400 -9999 -8888 -9999 -9999   292    51
20 -9999  99980   130B  201B  867 -9999   294    57
"""


def test_the_example_has_its_surface_based_duct():
    reading = read_profile(LIST.encode())
    (duct,) = find_ducts(reading.value.profile())
    assert (reading.format, len(reading.value.height_m)) == ("Wyoming sounding list", 13)
    assert (duct.kind, duct.layer_base_m, duct.top_m) == ("surface-based", 280, 380)


def test_a_list_without_its_units_is_read_by_convention():
    bare = "\n".join(line for line in LIST.splitlines() if "hPa" not in line)
    assert read_profile(bare.encode()).value == read_profile(LIST.encode()).value


def test_a_web_page_of_two_soundings_asks_which_and_ignores_their_indices():
    title, table = LIST.split("\n", 1)
    page = (
        f"<HTML><H2>{title}</H2>\n<PRE>{table}</PRE><H3>Station information and sounding indices</H3><PRE>\n"
        "   1000 hPa to 500 hPa thickness: 5700.00\n</PRE>\n"
    )
    both = page + page.replace("12Z 01 Jul", "00Z 02 Jul").replace("1014.0      8", "1014.0      9")
    with pytest.raises(NeedsChoice, match="01Jul2000T12, 02Jul2000T00"):
        read_profile(both.encode())
    first = read_profile(both.encode(), {"sounding": "01jul2000t12"})
    assert (first.value, first.skipped) == (read_profile(LIST.encode()).value, ())
    assert read_profile(both.encode(), {"sounding": "02Jul2000T00"}).value.height_m[0] == 9


def test_igra_gives_the_same_profile_as_the_list():
    reading, listed = read_profile(IGRA.encode()), read_profile(LIST.encode()).value
    assert reading.value.height_m == pytest.approx(listed.height_m[:3], abs=0.6)  # 0.05 hPa of rounding
    assert reading.value.m_units == pytest.approx(listed.m_units[:3], abs=0.1)
    assert reading.skipped == ("Skipped line 4: no number for temperature.",)


def test_igra_derived_files_are_read_too():
    rows = [(101400, 8, 8, 2946, *[0] * 5, 20990), (100790, -99999, 60, 2940, *[0] * 5, 20727)]
    text = "#ZZM00000001 2000 07 01 12 1130    2   2100-99999-99999\n"
    text += "\n".join(" ".join(f"{field:7d}" for field in (*row, *[-99999] * 9)) for row in rows)
    table = read_profile(text.encode()).value
    assert table.height_m == (8, 60)
    assert table.m_units == pytest.approx(read_profile(LIST.encode()).value.m_units[:2], abs=0.1)


def test_a_cut_igra_sounding_is_warned_about():
    assert read_profile(IGRA[:-30].encode()).warnings[0].code == "levels-missing"


@pytest.fixture
def sounding(inputs):
    return lambda name, **choices: read_profile((inputs / "soundings" / name).read_bytes(), choices)


def test_haikou_in_december_has_its_trapping_layer(sounding):
    reading = sounding("wyo_list_haikou_2021-12-06.txt")
    (duct,) = find_ducts(reading.value.profile(), 2)
    assert (duct.layer_base_m, duct.top_m) == (1168, 1235)
    assert duct.strength_m_units == pytest.approx(27.4, abs=0.05)
    assert not any(
        warning.code == "sharp-step" or warning.code == "high-station" for warning in reading.warnings
    )


def test_haikou_in_may_has_an_instrument_step_and_levels_without_heights(sounding):
    reading = sounding("wyo_list_haikou_2021-05-26.txt")
    assert "-32 M-units from 65 to 70 m" in reading.warnings[0]
    assert reading.value.height_m[2] == pytest.approx(304, abs=2)  # 974 hPa, in log-pressure from 70 to 580 m


def test_corpus_christi_keeps_every_level(sounding):
    reading = sounding("wyo_list_corpus_christi_2016-01-02.txt")
    assert (len(reading.value.height_m), reading.value.height_m[0], reading.skipped) == (104, 13, ())


def test_riverton_is_inland_and_its_humidities_agree(sounding):
    reading = sounding("wyo_csv_riverton_2026-02-06.csv")
    assert (reading.format, len(reading.value.height_m)) == ("Wyoming sounding CSV", 6590)
    assert "1699 m" in reading.warnings[0] and reading.warnings[0].code == "high-station"
    by_ratio = sounding("wyo_csv_riverton_2026-02-06.csv", humidity="mixing_ratio").value
    assert np.abs(np.subtract(by_ratio.m_units, reading.value.m_units)).max() < 0.2


def test_real_igra_soundings_are_offered_and_start_at_the_station(sounding):
    with pytest.raises(NeedsChoice, match="5 soundings") as asked:
        sounding("igra2_SWM00002527_multi.txt")
    for option in asked.value.choices[0].options:
        table = sounding("igra2_SWM00002527_multi.txt", sounding=option).value
        assert 155 < table.height_m[0] < 175  # 44 to 47 hPa, or 375 to 400 m, beneath the first given height
