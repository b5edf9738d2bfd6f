import re
from pathlib import Path

import pytest

from ductlab.studies import STUDIES, study_class
from seapath import glossary
from seapath.glossary import TERMS, definition_for
from seapath.scenario import KINDS, Scenario
from seapath.schema.fields import Section, keys_of

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("label", "term"),
    [
        ("Path loss at 60 km", "Path loss"),
        ("Median path loss", "Path loss"),
        ("Free-space loss", "Free-space loss"),
        ("RMS delay spread (ns)", "Delay spread"),
        ("Agreement range", "Agreement range"),
    ],
)
def test_a_label_is_explained_by_its_subject(label, term):
    assert definition_for(label) == TERMS[term].definition


@pytest.mark.parametrize("label", ["", "Path length", "Loss at the last range", "Slope", "Range step"])
def test_a_label_that_only_mentions_a_term_is_not(label):
    assert definition_for(label) == ""


def test_a_control_that_is_named_by_a_term_gives_its_definition():
    tables = [
        type(each.default) for each in Scenario.model_fields.values() if isinstance(each.default, Section)
    ]
    models = [*tables, *KINDS["atmosphere"], *KINDS["sea"], *map(study_class, STUDIES)]
    named = [key for model in models for key in keys_of(model).values() if key.label in TERMS]
    assert named
    assert [key.name for key in named if not key.help.startswith(TERMS[key.label].definition)] == []


def test_the_product_uses_each_term_and_its_name_in_code():
    packages = ("seapath", "raytrace", "pe_compare", "ductlab", "dashboard")
    files = {path for package in packages for path in (ROOT / package).rglob("*.py")}
    source = "".join(path.read_text(encoding="utf-8") for path in files - {Path(glossary.__file__)})
    words, text = set(re.findall(r"\w+", source)), source.lower()
    assert [name for name in TERMS if name.lower() not in text] == []
    assert [term.code for term in TERMS.values() if term.code and term.code not in words] == []
