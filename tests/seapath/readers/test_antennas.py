import numpy as np
import pytest

import ductlab
from ductlab.cli.options import Changes
from seapath import InputError, Scenario
from seapath.readers.antennas import read_antenna
from seapath.readers.reading import NeedsChoice
from seapath.readers.recognise import kind_of


def gain(elevation_deg):
    """A beam that points 4° down."""
    return -min(0.1 * ((elevation_deg + 180) % 360 - 176) ** 2, 30)


def planet(sign=-1, head="NAME Sector\nGAIN 15 dBi\n"):
    horizontal = "".join(f"{angle}\t0.0\n" for angle in range(360))
    vertical = "".join(f"{angle}\t{sign * gain(-angle):.2f}\n" for angle in range(360))
    return f"{head}HORIZONTAL 360\n{horizontal}VERTICAL 360\n{vertical}"


def radio_mobile(elevations=360):
    return "-1.6\n" * 360 + "".join(f"{gain(90 - line):.2f}\n" for line in range(elevations))


def table(header, row, angles=range(-90, 91)):
    return "\n".join([header, *(",".join(f"{cell:.9f}" for cell in row(angle)) for angle in angles)])


SAME_BEAM = {
    "Planet": planet(),
    "Planet with gains": planet(1),
    "Planet with decimal commas": planet().replace(".", ","),
    "Planet with commas between": planet().replace("\t", ","),
    "Radio Mobile 3": radio_mobile(),
    "Radio Mobile 2": radio_mobile(181).replace(".", ","),
    "table": table("angle_deg,gain_db", lambda a: (a, gain(a))),
    "dBi": table("Gain (dBi),Elevation", lambda a: (gain(a) + 31, a), range(179, -181, -1)),
    "loss": table("Elevation (deg),Attenuation (dB)", lambda a: (a, -gain(a))),
    "depression": table("Depression angle,Gain dB", lambda a: (-a, gain(a))),
    "zenith": table("Zenith angle,Gain dB", lambda a: (90 - a, gain(a))),
    "amplitude": table("angle_rad,amplitude", lambda a: (np.radians(a), 10 ** (gain(a) / 20))),
    "power": table("elevation,relative power", lambda a: (a, 10 ** (gain(a) / 10))),
}


def assert_is_the_beam(antenna):
    assert antenna.angle_deg == pytest.approx(range(-90, 91), abs=1e-5)
    assert antenna.gain_db == pytest.approx([gain(angle) for angle in range(-90, 91)], abs=1e-4)


@pytest.mark.parametrize("name", SAME_BEAM)
def test_each_format_has_its_own_sign_of_elevation(name):
    content = SAME_BEAM[name].encode()
    reading = read_antenna(content)
    assert (kind_of(content), reading.warnings) == ("antenna", ())
    assert_is_the_beam(reading.value)


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        (table("angle,gain_db", lambda a: (a, gain(-a)), range(360)), "angles", "downward"),
        (table("theta,gain_db", lambda a: (a, gain(90 - a)), range(181)), "angles", "from_zenith"),
        (table("angle,gain", lambda a: (a, 10 ** (gain(a) / 10))), "scale", "power"),
        (table("", lambda a: (a, -gain(a))), "scale", "loss_db"),
    ],
    ids=["circle", "theta", "linear", "bare"],
)
def test_what_a_table_leaves_open_is_asked(text, key, answer):
    with pytest.raises(NeedsChoice, match=f"Choose {key}"):
        read_antenna(text.encode())
    assert_is_the_beam(read_antenna(text.encode(), {key: answer}).value)


def test_one_side_of_a_beam_is_mirrored():
    antenna = read_antenna(b"angle,gain_db\n0,0\n1,-2\n5,-20", {"angles": "symmetric"}).value
    assert (antenna.angle_deg, antenna.gain_db) == ((-5, -1, 0, 1, 5), (-20, -2, 0, -2, -20))


@pytest.mark.parametrize(("stated", "dbi"), [("15 dBi", "15"), ("15", "17.15"), ("(dBi) 15", "15")])
def test_a_planet_gain_is_over_a_dipole_unless_stated(stated, dbi):
    assert f"is {dbi} dBi" in " ".join(read_antenna(planet(head=f"GAIN {stated}\n").encode()).understood)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (planet()[:-50].rpartition("\n")[0], "incomplete"),
        (planet().partition("VERTICAL")[0], "no VERTICAL"),
        (planet() * 2, "second HORIZONTAL"),
        (radio_mobile(0), "elevation is incomplete"),
        (radio_mobile() + "end", "Line 721"),
        (table("azimuth,gain_db", lambda a: (a, gain(a))), "in azimuth"),
        ("elevation,gain_db\n-1,-3\n0,0\n1,-3\n-1,-9\n0,0\n1,-9", "several gains"),
    ],
    ids=range(7),
)
def test_a_file_without_one_whole_pattern_is_told_so(text, cause):
    with pytest.raises(InputError, match=cause):
        read_antenna(text.encode())


def test_a_beam_that_misses_the_horizon_is_doubted():
    text = table("angle,gain_db", lambda a: (a, gain(a - 90)))
    assert read_antenna(text.encode()).warnings[0].code == "weak-horizon"


def test_the_command_line_takes_a_pattern_and_keeps_the_tilt(tmp_path):
    (tmp_path / "sector.ant").write_text(radio_mobile())
    (tmp_path / "link.toml").write_text("[antenna]\nelevation_deg = 4")
    antenna = Changes(antenna=tmp_path / "sector.ant").load(tmp_path / "link.toml").antenna
    assert_is_the_beam(antenna)
    assert antenna.elevation_deg == 4


def test_a_scenario_names_its_pattern(tmp_path):
    (tmp_path / "sector.msi").write_text(planet())
    text = '[antenna]\npattern = "table"\npath = "sector.msi"\nelevation_deg = 4'
    (tmp_path / "link.toml").write_text(text)
    antenna = Scenario.from_file(tmp_path / "link.toml").antenna
    assert_is_the_beam(antenna)
    assert antenna.amplitude(0.0) == pytest.approx(1, abs=0.01)
    with pytest.raises(InputError, match="cannot read one"):
        Scenario.from_toml(text)


@pytest.mark.parametrize(
    ("name", "gains"),
    [("anonymous.msi", {-10: -0.63, 0: 0, 10: -2.14}), ("generic_antenna.ant", {-10: -3, 0: 0, 30: -25})],
)
def test_real_files(inputs, name, gains):
    antenna = ductlab.read_antenna(inputs / "antennas" / name).value
    assert [antenna.gain_db[angle + 90] for angle in gains] == pytest.approx(list(gains.values()))
