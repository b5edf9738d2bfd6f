import pytest

from dashboard.widgets.choices import with_choice_labels
from seapath.readers.reading import Choice, Log, NeedsChoice


def test_a_readers_question_and_advice_name_the_control():
    with pytest.raises(NeedsChoice) as question:
        Log({"height_unit": "yd"}).choose("height_unit", "Unit of height", ("m", "ft"), None)
    choices = [*question.value.choices, Choice("geoid_height_m", "Geoid height", (), None)]
    asked, advice = with_choice_labels([str(question.value), "Choose geoid_height_m=-58.5."], choices)
    assert "“Unit of height”" in asked and "height_unit" not in asked
    assert advice == "Choose “-58.5” for “Geoid height”."
