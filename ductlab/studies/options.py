"""How a study declares an option, and the options that several studies share.

An option is a key like a scenario's, with a label, a unit, limits and help. It is an argument of the study's
function and a flag of its command. Marks in its annotation say what else it is.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from pe_compare import methods
from pe_compare.methods import METHODS, Method
from seapath import InputError, Scenario
from seapath.atmosphere import weather
from seapath.glossary import defined
from seapath.link import Range
from seapath.schema.fields import Number, keys_of, option, quantity
from seapath.schema.values import parse_values

RANGE_LIMITS_KM = keys_of(Range)["stop_km"].limits or (0, 0)


@dataclass(frozen=True)
class OnPage:
    """The option has a control, and this URL parameter. With `choices`, by their labels, it is a list box."""

    parameter: str
    choices: Mapping[str, str] = field(default_factory=dict)
    default: str | None = None  # where the page's differs from Python's
    folded: bool = False  # under Assumptions, since few users change it


@dataclass(frozen=True)
class OnCommand:
    """How the command takes the option, if not as text after a flag of its name. A type of None hides it."""

    type: Any = str
    positional: bool = False
    flags: tuple[str, ...] = ()
    from_scenario: bool = False  # files that the scenario may name instead; one flag takes several


def checked_scenario(scenario: Scenario) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"Expected a Scenario, and got a {type(scenario).__name__}. "
            "Make one with Scenario(), Scenario.from_file(path) or Scenario.from_dict(tables)."
        )
    return scenario


def method_choices(suits: Callable[[Method], bool]) -> dict[str, str]:
    """For a list box, with the most trusted first."""
    ranked = sorted(METHODS.items(), key=lambda each: -each[1].trust)
    return {method.label: name for name, method in ranked if suits(method) and not method.slow}


def _one_method(given: Any) -> str:
    name, *others = methods.checked(given)
    if others:
        raise InputError(f"This study takes one method; got {', '.join([name, *others])}.")
    return name


def _with_phase(given: Any) -> tuple[str, ...]:
    names = methods.checked(given)
    if without := [name for name in names if not METHODS[name].gives_phase]:
        raise InputError(
            f"This study needs the field's phase, which {_PHASED} give and {without[0]} does not."
        )
    return names


def _values(given: Any) -> Any:
    return parse_values(given) if isinstance(given, str) else given


def _weather(given: Any, info: ValidationInfo) -> Any:
    from ductlab.reading import weather_records  # The readers are slow to import.

    return weather_records(given, info.data.get("scenario", Scenario()).sites, info.context)


def _sensor_height(name: str) -> Any:
    key = keys_of(weather.Weather)[name]
    assert key.limits
    usual = f"By default as the file states it, or else {weather.DEFAULT_SENSOR_HEIGHT_M:g} m."
    return quantity(None, *key.limits, key.unit, key.label, f"{key.help} {usual}")


_PHASED = " and ".join(name for name, method in METHODS.items() if method.gives_phase)

ScenarioOption = Annotated[
    Scenario,
    BeforeValidator(checked_scenario),
    option(..., "Scenario", defined("Scenario", "A file, or in Python a `Scenario`.")),
    OnCommand(Path, True),
]
RangeKm = Annotated[
    Number | None,
    quantity(None, *RANGE_LIMITS_KM, "km", "At range", "Where the receiver is. By default the last range."),
    OnPage("range_km"),
]
#: Numbers, or text for `parse_values`.
Values = Annotated[Any, BeforeValidator(_values)]
VALUES_HELP = "A list such as 10,20, or start:stop:step with the stop included."
OneMethod = Annotated[str, BeforeValidator(_one_method)]
Methods = Annotated[
    tuple[str, ...],
    BeforeValidator(methods.checked),
    option(methods.DEFAULT_METHODS, "Methods", f"Any of {', '.join(METHODS)}, with commas between."),
]
MethodsWithPhase = Annotated[
    tuple[str, ...],
    BeforeValidator(_with_phase),
    option(methods.DEFAULT_METHODS, "Methods", f"Any of {_PHASED}, with commas between."),
]
#: Paths, readings or their Datasets, which become a list of Datasets.
Weather = Annotated[Any, BeforeValidator(_weather)]
WindHeight = Annotated[Number | None, _sensor_height("wind_height_m"), OnPage("wind_height_m")]
AirHeight = Annotated[Number | None, _sensor_height("air_height_m"), OnPage("air_height_m")]
Scheduler = Annotated[
    str | None,
    option(None, "Scheduler", "The address of a Dask scheduler. Without it, this machine does the work."),
]
Checkpoint = Annotated[
    Path | None, option(None, "Checkpoint", "A folder for finished work, to resume from."), OnCommand(None)
]
