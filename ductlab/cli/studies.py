"""Each study's command, made from its options."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import partial
from inspect import Parameter as Argument
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from ductlab.api.results import write_result
from ductlab.cli import terminal
from ductlab.cli.options import Changes, assignments, read_and_explain
from ductlab.figures.render import geotiff
from ductlab.presenters import presenter_of
from ductlab.report.content import Text
from ductlab.studies import STUDIES, study_class
from ductlab.studies.base import Study, as_text, option_help
from ductlab.studies.execution import checkpoint
from ductlab.studies.options import OnCommand
from seapath import InputError
from seapath.output import check_output
from seapath.schema.fields import keys_of

Command = Callable[..., None]
_CHOOSE_HELP = "Answer a question about a file, as KEY=OPTION. May be repeated."


def _flag(kind: type[Study], name: str) -> str:
    flags = kind.marks(OnCommand).get(name, OnCommand()).flags
    return flags[0] if flags else "--" + name.replace("_", "-")


def _argument(name: str, kind: Any, default: Any, positional: bool = False, /, **settings: Any) -> Argument:
    place = Argument.POSITIONAL_ONLY if positional else Argument.KEYWORD_ONLY
    return Argument(name, place, default=default, annotation=Annotated[kind, Parameter(**settings)])


def _option(kind: type[Study], name: str, mark: OnCommand) -> Argument:
    """Values reach the study as text, so that it alone judges them."""
    key, required = keys_of(kind)[name], kind.model_fields[name].is_required()
    help = option_help(key)
    if isinstance(key.default, bool):
        return _argument(name, bool, key.default, help=help)
    settings: dict[str, Any] = {"help": help, "name": mark.flags or None, "negative": ()}
    if mark.type is str:
        return _argument(
            name, str | None, as_text(key.default) or None, allow_leading_hyphen=True, **settings
        )
    default = Argument.empty if required and not mark.from_scenario else None
    listed = list[str] if mark.type is dict else mark.type
    return _argument(
        name, listed | None, default, mark.positional, consume_multiple=mark.from_scenario, **settings
    )


def _arguments(kind: type[Study]) -> list[Argument]:
    marks = {name: kind.marks(OnCommand).get(name, OnCommand()) for name in kind.model_fields}
    arguments = [_option(kind, name, mark) for name, mark in marks.items() if mark.type]
    help, resumable = f"The file to write: {', '.join(kind.suffixes)}.", "checkpoint" in marks
    arguments.append(
        _argument(
            "output", Path | None, Argument.empty if resumable else None, name=["--output", "-o"], help=help
        )
    )
    if "scenario" in marks:
        arguments.append(Argument("changes", Argument.KEYWORD_ONLY, default=Changes(), annotation=Changes))
    else:
        arguments.append(_argument("choose", list[str] | None, None, negative=(), help=_CHOOSE_HELP))
    return arguments


def _study(kind: type[Study], given: dict[str, Any], changes: Changes) -> Study:
    source = given.pop(next(iter(kind.model_fields)))
    values = kind.given_by_file(source, partial(changes.load, source)) | given
    for name, mark in kind.marks(OnCommand).items():
        if mark.type is dict:
            values[name] = assignments(_flag(kind, name), values[name])
    if "choices" in values:
        values["choices"] |= assignments("--choose", changes.choose)
    flags = {name: _flag(kind, name) for name in kind.model_fields}
    return kind.checked(values, flags, lambda reader, path: read_and_explain(path, reader, changes.choose))


def _run(kind: type[Study], arguments: dict[str, Any]) -> None:
    """Finished work is kept beside the output until that is written, so the same command resumes."""
    given = {name: value for name, value in arguments.items() if value is not None}
    output, changes = (
        given.pop("output", None),
        given.pop("changes", Changes(choose=given.pop("choose", None))),
    )
    listed = [each for value in given.values() for each in (value if isinstance(value, list) else [value])]
    check_output(
        output, *kind.suffixes, inputs=[*changes.files, *(each for each in listed if isinstance(each, Path))]
    )
    if output and output.suffix.lower() in geotiff.SUFFIXES:
        geotiff.geotiff_library()  # A missing extra is told before the work.
    folder = output.with_name(f"{output.name}.partial") if "checkpoint" in kind.model_fields else None
    study = _study(kind, given | ({"checkpoint": folder} if folder else {}), changes)
    if folder and folder.is_dir():
        terminal.show(Text([f"Resuming from {folder}."]))
    with checkpoint.until_saved(folder) if folder else nullcontext():
        with terminal.progress_bar("Solving"):
            result = study.solve()
        if output:
            write_result(result, output)
    terminal.show(*presenter_of(result).blocks(result), wrote=output)
    if folder and result["path_loss"].isnull().all():
        raise InputError("No case was solved. The warnings above say why.")


def _with_signature(command: Command, arguments: Iterable[Argument]) -> Command:
    ordered = sorted(arguments, key=lambda each: each.kind)
    command.__signature__ = Signature(ordered)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in ordered}
    return command


def with_options(kind: type[Study], *names: str) -> Callable[[Command], Command]:
    """For a command that is written by hand: these options of a study become flags, in its `**options`."""

    def decorate(command: Command) -> Command:
        *own, _ = signature(command).parameters.values()
        return _with_signature(command, [*(_option(kind, name, OnCommand()) for name in names), *own])

    return decorate


def __getattr__(name: str) -> Command:
    if name not in STUDIES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    kind = study_class(name)

    def command(*arguments: Any, **keywords: Any) -> None:
        _run(kind, signature(command).bind(*arguments, **keywords).arguments)

    command.__doc__ = STUDIES[name]
    return _with_signature(command, _arguments(kind))
