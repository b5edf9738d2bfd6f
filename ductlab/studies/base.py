"""What every study is: its options, from which its function, command, controls and URL parameters follow."""

import inspect
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeVar

import xarray as xr
from pydantic import BaseModel, ConfigDict, ValidationError

from ductlab.studies import fingerprint
from ductlab.studies.options import OnPage
from pe_compare.methods import DEFAULT_METHODS, METHODS
from seapath import InputError, Scenario
from seapath.notes import Note, warning
from seapath.results import note_attributes, notes_of
from seapath.schema import dotted
from seapath.schema.fields import keys_of
from seapath.schema.messages import Key, explained
from seapath.schema.values import typed_number

T = TypeVar("T")
#: They say where a study runs, and change nothing in its result.
_EXECUTION = ("scheduler", "checkpoint")


class OptionError(InputError):
    """An option has a value that it cannot take."""

    option = ""


@dataclass(frozen=True)
class PageInputs:
    """What a page, or a study that was saved from one, holds. `settings` are by URL parameter."""

    scenario: Scenario
    settings: Mapping[str, str] = field(default_factory=dict)
    methods: tuple[str, ...] = DEFAULT_METHODS
    weather: Mapping[str, xr.Dataset] = field(default_factory=dict)
    curves: Mapping[str, Any] = field(default_factory=dict)
    elevation: Any = None
    gap_answers: Mapping[str, str] = field(default_factory=dict)
    #: A saved study has no elevation model, but only this of it.
    saved_checksum: str = ""
    logs: Mapping[str, xr.Dataset] = field(default_factory=dict)


class Study(BaseModel):
    """A subclass lists its options in the order of its function's arguments, and can `compute` its result.

    Its docstring is the function's, in NumPy's style, with "Returns" and "Examples" but no "Parameters".
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True)

    #: Its view's tab on the page, and its label within that tab.
    tab: ClassVar[str]
    label: ClassVar[str]
    #: Whether its view follows the sliders, or runs on request.
    live: ClassVar[bool] = True
    #: The defaults of the URL parameters that are no option of its own.
    other_settings: ClassVar[Mapping[str, str]] = {}
    #: What its command can write.
    suffixes: ClassVar[tuple[str, ...]] = (".csv", ".nc")
    #: The names that options have had in a release.
    aliases: ClassVar[Mapping[str, str]] = {}
    #: Tables of the scenario that it reads whatever its methods are.
    also_reads: ClassVar[tuple[str, ...]] = ()

    def estimate_seconds(self) -> float:
        """Roughly how long `solve` takes. It refuses the input that `solve` would."""
        raise NotImplementedError

    def compute(self) -> xr.Dataset:
        raise NotImplementedError

    def reads(self, key: str) -> bool:
        """Whether a dotted key of the scenario can change the result."""
        table, values = key.partition(".")[0], vars(self)
        names = values.get("methods") or [values.get("method", "total")]
        if table == "budget":
            return key.endswith("_gain_dbi") and self.reads("radio_climate")
        return table != "title" and (
            table in ("absorption", *self.also_reads) or any(METHODS[name].reads(table) for name in names)
        )

    def inputs(self) -> dict[str, Any]:
        """Exactly what the result depends on, by dotted key or by option."""
        values = {
            name: value for name, value in self.options().items() if name not in ("scenario", *_EXECUTION)
        }
        return {key: value for key, value in self.scenario_keys().items() if self.reads(key)} | values

    def scenario_keys(self) -> dict[str, Any]:
        return dotted.flatten(vars(self)["scenario"].to_dict()) if "scenario" in vars(self) else {}

    @classmethod
    def redrawn(cls, result: xr.Dataset, scenario: Scenario) -> xr.Dataset:
        """The result with whatever it can take from a scenario without being solved again."""
        return result

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        """The options that have no control of their own."""
        return {"scenario": page.scenario}

    @classmethod
    def given_by_file(cls, path: Any, load: Callable[[], Scenario]) -> dict[str, Any]:
        """The options that come from the command's first argument. `load` reads it as a scenario."""
        return {"scenario": load()}

    @classmethod
    def name(cls) -> str:
        return cls.__module__.split(".")[-2]

    @classmethod
    def marks(cls, kind: type[T]) -> dict[str, T]:
        """The options that have a mark of this kind."""
        return {
            name: mark
            for name, info in cls.model_fields.items()
            for mark in info.metadata
            if isinstance(mark, kind)
        }

    @classmethod
    def checked(
        cls, values: Mapping[str, Any], names: Mapping[str, str] | None = None, read: Any = None
    ) -> Self:
        """`names` are the options' names in messages, and `read` reads files in place of `read_path`."""
        try:
            return cls.model_validate(
                {cls.aliases.get(key, key): each for key, each in values.items()}, context=read
            )
        except ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
                raise cause from None
            name, message = str(problem["loc"][0]), explained(error, keys_of(cls), "").splitlines()[0]
            refusal = OptionError(re.sub(rf"^{re.escape(name)}\b", (names or {}).get(name, name), message))
            refusal.option = name
            raise refusal from None

    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).model_fields}

    def replaced(self, **changes: Any) -> Self:
        return self.checked(self.options() | changes)

    def solve(self) -> xr.Dataset:
        return self.compute().assign_attrs(
            study=self.name(), fingerprint=json.dumps(fingerprint.of(self.inputs()))
        )

    @classmethod
    def function(cls, action: Callable[[Self], T]) -> Callable[..., T]:
        """A function with the options as its arguments."""

        def function(*arguments: Any, **keywords: Any) -> T:
            return action(cls.checked(signature.bind_partial(*arguments).arguments | keywords))

        either = inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters = [
            inspect.Parameter(
                name, either, default=inspect.Parameter.empty if info.is_required() else info.default
            )
            for name, info in cls.model_fields.items()
        ]
        signature = inspect.Signature(
            [*parameters, inspect.Parameter("others", inspect.Parameter.VAR_KEYWORD)]
        )
        function.__name__ = function.__qualname__ = cls.name()
        function.__doc__ = _docstring(cls)
        function.__signature__ = signature  # type: ignore[attr-defined]
        return function

    @classmethod
    def functions(cls) -> tuple[Callable[..., xr.Dataset], Callable[..., float]]:
        """The functions that solve it and that estimate its time."""
        return cls.function(cls.solve), cls.function(cls.estimate_seconds)

    @classmethod
    def default_settings(cls) -> dict[str, str]:
        """By URL parameter, as text."""
        own = {
            mark.parameter: as_text(cls.model_fields[name].default) if mark.default is None else mark.default
            for name, mark in cls.marks(OnPage).items()
        }
        return own | dict(cls.other_settings)

    @classmethod
    def on_page(cls, page: PageInputs) -> Self:
        """As the page's controls describe it. An empty box leaves its option at the default."""
        page = replace(page, settings=cls.default_settings() | dict(page.settings))
        keys = keys_of(cls)
        typed = {
            name: typed_number(text) if keys[name].limits else text
            for name, mark in cls.marks(OnPage).items()
            if (text := page.settings[mark.parameter].strip())
        }
        return cls.checked(
            typed | cls.given_by_page(page), {name: key.labelled for name, key in keys.items()}
        )

    @classmethod
    def why_outdated(cls, result: xr.Dataset, page: PageInputs) -> Note | None:
        """The one test of whether a result is current, for every view, download and saved study."""
        try:
            changed = fingerprint.changed(result, cls.on_page(page).inputs())
        except InputError as error:
            return warning(
                "outdated", f"This result may be out of date: its inputs cannot be checked. {error}"
            )
        if changed is None:
            return warning("outdated", "This result may be out of date: an earlier Ductlab saved it.")
        labels = fingerprint.labels(changed, page.scenario, keys_of(cls))
        return (
            warning("outdated", f"This result is out of date. Changed since it ran: {labels}.")
            if changed
            else None
        )

    @classmethod
    def as_shown(cls, result: xr.Dataset, page: PageInputs) -> xr.Dataset:
        """A kept result for a report or a download, with a warning if it is out of date."""
        result, outdated = cls.redrawn(result, page.scenario), cls.why_outdated(result, page)
        return with_notes(result, [outdated]) if outdated else result


def option_help(key: Key) -> str:
    return f"{key.help} Must be {key.allowed}." if key.allowed else key.help


def _docstring(study: type[Study]) -> str:
    """The class's own, with its options as the parameters before "Returns"."""
    summary, heading, rest = (inspect.getdoc(study) or "").partition("\n\nReturns\n")
    parameters = [f"{name}\n    {option_help(key)}" for name, key in keys_of(study).items()]
    earlier = ", ".join(f"`{old}` for `{name}`" for old, name in study.aliases.items()) or "there are none"
    parameters.append(f"**others\n    The options' names in earlier releases: {earlier}.")
    return "\n".join([summary, "", "Parameters", "----------", *parameters]) + heading + rest


def with_notes(result: xr.Dataset, first: Iterable[Note]) -> xr.Dataset:
    return result.assign_attrs(note_attributes([*first, *notes_of(result)]))


def as_text(default: Any) -> str:
    if isinstance(default, range):
        return f"{default[0]}:{default[-1]}:{default.step}"
    if isinstance(default, tuple):
        return ",".join(map(as_text, default))
    return "" if default is None else f"{default:g}" if isinstance(default, float) else str(default)
