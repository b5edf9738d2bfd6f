"""How a scenario key states its default, unit, limits and help, and how others read them back."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from seapath.errors import InputError
from seapath.schema.messages import Key, explained


def _refuse_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_boolean)]
Count = Annotated[int, BeforeValidator(_refuse_boolean)]
Numbers = tuple[Number, ...]


def quantity(default: float | None, low: float, high: float, unit: str, label: str, help: str) -> Any:
    """A numeric key. A default of None means that the value is chosen automatically or not used."""
    return Field(default, ge=low, le=high, title=label, description=help, json_schema_extra={"unit": unit})


def option(default: Any, label: str, help: str, choice_labels: dict[str, str] | None = None) -> Any:
    """A key that holds a choice, a switch or a list. A choice with no label is shown as a word."""
    extra: dict[str, Any] = {"choice_labels": choice_labels} if choice_labels else {}
    return Field(default, title=label, description=help, json_schema_extra=extra)


class InvalidTableError(ValidationError, InputError):
    """Raised by a table's constructor. Callers may catch it as pydantic's error or as ours."""

    message: str

    def __str__(self) -> str:
        return self.message

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return InputError, (self.message,)


if TYPE_CHECKING:  # which derives each table's signature from its keys
    _Model = BaseModel
else:

    class _ExplainingErrors(type(BaseModel)):
        """With an `__init__` of our own instead, pydantic would validate every nested table twice."""

        def __call__(cls, /, **keys: Any) -> Any:
            try:
                return super().__call__(**keys)
            except ValidationError as error:
                invalid = InvalidTableError.from_exception_data(error.title, error.errors())
                invalid.message = explained(error, keys_of(cls), "")
                raise invalid from None

    class _Model(BaseModel, metaclass=_ExplainingErrors): ...


class Section(_Model):
    """One table of the scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    #: Groups of keys that describe the same thing in different ways; a table uses one group.
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()


class Switchable(Section):
    """A table that is off by default. Giving any key turns it on, unless `enabled` is given too."""

    @model_validator(mode="before")
    @classmethod
    def _switch(cls, data: Any) -> Any:
        return cls.switched(data) if isinstance(data, dict) else data

    @staticmethod
    def switched(keys: dict[str, Any]) -> dict[str, Any]:
        if "enabled" in keys:
            return keys | {"enabled": False} if keys["enabled"] is None else keys
        return keys | {"enabled": True} if any(value is not None for value in keys.values()) else keys


def keys_of(section: type[BaseModel]) -> dict[str, Key]:
    """Describe each key of a table."""
    return dict(_described_keys(section))


@cache
def _described_keys(section: type[BaseModel]) -> dict[str, Key]:
    keys = {}
    for name, info in section.model_fields.items():
        bounds = [
            getattr(rule, side) for rule in info.metadata for side in ("ge", "le") if hasattr(rule, side)
        ]
        extra: dict[str, Any] = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        keys[name] = Key(
            name=name,
            label=info.title or name,
            help=info.description or "",
            default=info.default,
            unit=str(extra.get("unit", "")),
            limits=(bounds[0], bounds[1]) if len(bounds) == 2 else None,
            choices=get_args(info.annotation) if get_origin(info.annotation) is Literal else (),
            choice_labels=extra.get("choice_labels", {}),
        )
    return keys
