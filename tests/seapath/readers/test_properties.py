import contextlib
import csv
import gzip
import io

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from seapath import InputError, Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.curves import read_curves
from seapath.readers.profiles import read_profile
from seapath.readers.reading import NeedsChoice
from seapath.readers.terrain import read_terrain


@st.composite
def saved(draw, headings, rows):
    """The table as some person or program might have saved it."""
    separator, mark = draw(st.sampled_from(",;\t ")), draw(st.sampled_from(".,"))
    header = [[f"{name} ({unit})" for name, unit in headings]]
    if draw(st.booleans()):
        header = list(zip(*headings, strict=True))
    titles = draw(
        st.lists(st.sampled_from([["Baie de Saint-Brieuc, été"], ["Run", "3"], ["# 20 °C"], []]), max_size=3)
    )
    body = [[str(value).replace(".", mark) for value in row] for row in draw(st.permutations(rows))]
    body.insert(draw(st.integers(0, len(body))), [])
    text = io.StringIO()
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    line_end = draw(st.sampled_from(["\n", "\r\n"]))
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end).writerows(
        [*titles, *header, *body]
    )
    cased = draw(st.sampled_from([str, str.upper, str.lower, str.title]))(text.getvalue())
    content = cased.encode(
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1250"]))
    )
    return draw(st.sampled_from([bytes, gzip.compress]))(content)


WEATHER = [(2, 1013.2, 21.5, 80), (100.5, 1001.7, 20.6, 78.5), (1200, 880.4, -3.125, 40)]


@given(
    saved([("Height", "m"), ("Pressure", "hPa"), ("Temperature", "°C"), ("Relative humidity", "%")], WEATHER)
)
def test_weather_reads_the_same_however_it_was_saved(content):
    clean = "z_m,p_hpa,t_c,rh_%\n" + "\n".join(",".join(map(str, row)) for row in WEATHER)
    assert read_profile(content).value == read_profile(clean.encode()).value


@given(saved([("z", "m"), ("M", "M-units")], [(0, 340.125), (12, 331.625), (1500, 506.875)]))
def test_m_reads_the_same_however_it_was_saved(content):
    table = read_profile(content).value
    assert (table.height_m, table.m_units) == ((0, 12, 1500), (340.125, 331.625, 506.875))


@given(saved([("Range", "km"), ("Received power", "dBm")], [(0.5, -61), (12.125, -88.25), (40, -101.5)]))
def test_a_curve_reads_the_same_however_it_was_saved(content):
    (curve,) = read_curves(content).value
    assert (curve.name, curve.quantity) == ("received power", "received_power")
    assert (curve.range_m.tolist(), curve.values_db.tolist()) == ([500, 12125, 40000], [-61, -88.25, -101.5])


def _mat():
    buffer = io.BytesIO()
    field = {"prop_fact_final": -np.ones((2, 3)), "range_vec": [0, 200, 400], "z_user": [5.0, 9.0]}
    scipy.io.savemat(buffer, field)
    return b"MATLAB 5.0 MAT-file".ljust(116) + buffer.getvalue()[116:]  # without the time of writing


SOUND_FILES = [
    *(
        (EXAMPLES / name).read_bytes()
        for name in ("profile.csv", "sounding.txt", "measurement.csv", "terrain.txt")
    ),
    b"#ZZM00000001 2000 07 01 12 1130 2\n21 0 101400B 8 214B-9999 32 0 0\n20 0 100790 -9999 208 800 28 0 0\n",
    b"Range(km)\t\t\tPath Loss(dB)\tFree-space loss(dB)\n0\t\t\tNaN\t\t\t-Inf\n5\t\t\t140\t\t\t116\n",
    b'title = "A"\n[atmosphere]\nkind = "stations"\n[[atmosphere.stations]]\nrange_km = 0\n',
    _mat(),
]
SPLINTERS = st.sampled_from(
    [b"", *b', ; " # - . 0 1,000 1e308 -9999 nan'.split(), b" ", b"\t", b"\n"]
) | st.binary(max_size=4)


@pytest.mark.parametrize(
    "read", [read_profile, read_curves, read_terrain, lambda file, _: Scenario.from_toml(file)]
)
@pytest.mark.filterwarnings("ignore::seapath.readers.reading.FileWarning")
@settings(max_examples=120)
@given(st.sampled_from(SOUND_FILES), st.data())
def test_no_damage_and_no_answer_gives_a_traceback(read, content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(content)))
        content = content[:start] + data.draw(SPLINTERS) + content[start + data.draw(st.integers(0, 40)) :]
    answers = {}
    with contextlib.suppress(InputError):
        for _ in range(3):
            try:
                assert read(content, answers) is not None
                break
            except NeedsChoice as asked:
                answers |= {
                    choice.key: data.draw(st.sampled_from(choice.options or ["50, -5", "UTC+1"]))
                    for choice in asked.choices
                    if choice.value is None
                }
