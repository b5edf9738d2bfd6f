"""What follows from a study's options, and what holds of every study."""

import pickle
from inspect import signature

import pytest

import ductlab
from ductlab.cli.app import main
from ductlab.studies import STUDIES, study_class
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.errors import TooLargeError
from tests.notes import codes

PAPER = str(EXAMPLES / "paper.toml")


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code


@pytest.fixture
def refusing_pe(monkeypatch):
    def refuse(*_, **__):
        raise TooLargeError("Shorten the path.")

    monkeypatch.setattr(pe, "solve", refuse)


@pytest.mark.parametrize("name", STUDIES)
def test_the_function_has_each_option_and_its_help(name):
    function, options = getattr(ductlab, name), study_class(name).model_fields
    assert list(signature(function).parameters)[: len(options)] == list(options)
    assert all(option.description and option.description in function.__doc__ for option in options.values())
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_message_names_the_option_as_the_user_gave_it():
    with pytest.raises(ductlab.InputError, match=r"^range_km must be"):
        ductlab.cut(Scenario(), range_km=900)
    with pytest.raises(ductlab.InputError, match="Did you mean range_km"):
        ductlab.cut(Scenario(), range_kms=9)
    assert "--range-km must be" in command("cut", PAPER, "--range-km", 900)


@pytest.mark.parametrize("name", ["cut", "channel", "fading", "error_map"])
def test_a_refusal_of_one_method_leaves_the_others_answer(name, refusing_pe):
    result = getattr(ductlab, name)(Scenario().updated({"range.stop_km": 20}))
    assert result["path_loss"].sel(solver="rays").notnull().any()
    assert result["path_loss"].sel(solver="pe").isnull().all()
    assert "method-refused" in codes(result)
    assert "Shorten the path." in ductlab.summary(result)


@pytest.mark.parametrize(
    "arguments",
    [
        ("sweep", PAPER, "--vary", "link.frequency_ghz=1,2", "--methods", "pe"),
        ("climate", PAPER, EXAMPLES.parents[1] / "tests" / "released" / "files" / "weather.csv"),
        ("coverage", EXAMPLES / "islands.toml", "--azimuths", "180", "--dem", EXAMPLES / "islands.nc"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_study_that_solves_no_case_exits_with_a_failure(arguments, refusing_pe, tmp_path, capsys):
    assert "No case was solved" in command(*arguments, "-o", tmp_path / "result.nc")
    assert "Shorten the path." in capsys.readouterr().out


def test_a_sweep_over_three_keys_is_drawn_at_a_value_of_the_third(tmp_path):
    vary = {"link.frequency_ghz": [1, 2], "atmosphere.duct_height_m": [0, 9], "link.rx_height_m": [10, 35]}
    grid = ductlab.sweep(Scenario().updated({"range.step_m": 5000}), vary, ["pe"])
    ductlab.save_result(grid, tmp_path / "grid.nc")
    for at, height_m in (((), 35), (("--at", "link.rx_height_m=10"), 10)):
        assert not command("figure", tmp_path / "grid.nc", *at, "-o", tmp_path / "map.csv")
        expected_db = grid["path_loss"].sel(solver="pe", rx_height_m=height_m, range=60_000)
        assert f"{expected_db[0, 0].item():.10g}" in (tmp_path / "map.csv").read_text()
    assert "This sweep varies" in command(
        "figure", tmp_path / "grid.nc", "--at", "x=1", "-o", tmp_path / "map.csv"
    )


def test_the_help_keeps_the_letter_case_of_a_unit():
    assert "40000 MHz" in ductlab.channel.__doc__
