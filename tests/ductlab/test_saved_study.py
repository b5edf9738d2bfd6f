import io
import json
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ductlab
from ductlab import EXAMPLES, InputError, Scenario
from ductlab.cases import FileCredit, overlays_from
from ductlab.results import with_method_dimension
from ductlab.saved_study import SavedStudy, is_saved_study

RELEASED = Path(__file__).parents[1] / "released" / "files"
pytestmark = pytest.mark.filterwarnings("ignore::ductlab.FileWarning")


@pytest.fixture(scope="module")
def study():
    sounding = ductlab.read_profile(EXAMPLES / "sounding.txt")
    return SavedStudy(
        Scenario.from_file(RELEASED / "scenario.toml"),
        {"view": "sweep"},
        "Øresund <b>",
        [("before", Scenario().updated({"range.step_m": 500}))],
        overlays_from("trial.csv", ductlab.read_curves(EXAMPLES / "measurement.csv").value),
        [FileCredit.of("sounding.txt", sounding, sounding.value.m_units)],
        {"weather.csv": ductlab.read_weather(RELEASED / "weather.csv").value},
        {
            name: with_method_dimension(ductlab.open_result(RELEASED / f"{name}.nc"))
            for name in ("sweep", "climate")
        },
    )


def with_index(content, change):
    archive, changed = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as copy:
        for name in archive.namelist():
            data = archive.read(name)
            copy.writestr(name, json.dumps(change(json.loads(data))) if name == "study.json" else data)
    return changed.getvalue()


def test_every_part_comes_back(study):
    opened = SavedStudy.from_bytes(study.to_bytes())
    for part in ("scenario", "settings", "notes", "pins", "credits"):
        assert getattr(opened, part) == getattr(study, part)
    (before,), (after,) = study.overlays, opened.overlays
    assert (after.name, after.curve.quantity, after.curve.scattered) == ("trial", "received_power", True)
    np.testing.assert_array_equal(after.curve.values_db, before.curve.values_db)
    for part in ("weather", "results"):
        for name, dataset in getattr(study, part).items():
            xr.testing.assert_identical(getattr(opened, part)[name], dataset)


def test_a_report_is_made_from_the_file(study, tmp_path):
    ductlab.save_study(study, tmp_path / "s.ductlab")
    ductlab.save_report(ductlab.open_study(tmp_path / "s.ductlab"), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("Øresund &lt;b&gt;", "before: ", "trial − PE", "<h2>Climate"))


def test_a_later_format_and_a_damaged_file_are_named(study):
    content = study.to_bytes()
    assert is_saved_study(content)
    assert not is_saved_study(b"height,M")
    with pytest.raises(InputError, match="has format 2"):
        SavedStudy.from_bytes(with_index(content, lambda index: index | {"format": 2}))
    for damaged in (content[:-30], with_index(content, lambda index: index | {"pins": [3]})):
        with pytest.raises(InputError, match="damaged"):
            SavedStudy.from_bytes(damaged)


def test_mutated_files_raise_nothing_but_input_errors(study):
    content, chance, refused = study.to_bytes(), random.Random(0), 0
    for _ in range(100):
        mutated = bytearray(content)
        mutated[-chance.randrange(1, 4000)] = chance.randrange(256)
        refused += 1
        with suppress(InputError):
            SavedStudy.from_bytes(bytes(mutated))
            refused -= 1
    assert refused > 10
