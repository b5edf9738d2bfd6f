"""Undo and Redo. One step is all that one action of the visitor's changed, with its jobs' results."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import panel as pn
import param
import xarray as xr

from ductlab.cases import Case, Overlay
from seapath import Scenario
from seapath.readers.elevation import ElevationModel

MAX_STEPS = 100
#: For what only the history still holds. The newest step is kept whatever its size.
MAX_BYTES = 200 * 2**20
#: How a scenario's tables in memory compare with their text.
_BYTES_PER_CHARACTER = 5


@dataclass(eq=False)
class Action:
    """A click, an entry or a drag. A later action has a larger number."""

    undoable: bool = True
    under_way: bool = False
    left_view: str | None = None
    changed_inputs: bool = False
    number: int = field(default_factory=count().__next__)

    @property
    def only_navigated(self) -> bool:
        """A study that starts by itself when its view opens is no step of the visitor's."""
        return self.left_view is not None and not self.changed_inputs


_action: ContextVar[Action | None] = ContextVar("action", default=None)


def current_action() -> Action:
    """An action lasts until the callback that began it has returned; with no server, until `end_action`."""
    action = _action.get()
    if action is None or not action.under_way:
        _action.set(action := Action(under_way=True))
        if (document := pn.state.curdoc) and document.session_context:
            document.add_next_tick_callback(lambda: end_action(action))
    return action


def end_action(action: Action) -> None:
    action.under_way = False


@contextmanager
def as_part_of(action: Action) -> Iterator[None]:
    token, was_under_way, action.under_way = _action.set(action), action.under_way, True
    try:
        yield
    finally:
        action.under_way = was_under_way
        _action.reset(token)


def same(one: Any, other: Any) -> bool:
    """For the values of a workspace, in which a result or a file is never changed, only replaced."""
    if isinstance(one, dict):
        return list(one) == list(other) and all(same(one[key], other[key]) for key in one)
    return one is other or (not isinstance(one, xr.Dataset) and bool(one == other))


def _items(value: Any) -> Collection[Any]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]


def _bytes_of(item: Any) -> int:
    match item:
        case xr.Dataset():
            return item.nbytes
        case Case():
            return sum(map(_bytes_of, [item.scenario, item.comparison, *item.results.values()]))
        case Overlay():
            return item.curve.range_m.nbytes + item.curve.values_db.nbytes
        case ElevationModel():
            return sum(len(content) for _, content, _ in item.files if isinstance(content, bytes))
        case Scenario():
            return _BYTES_PER_CHARACTER * len(item.model_dump_json())
    return 0


@dataclass
class _Step:
    action: Action
    values: dict[str, Any] = field(default_factory=dict)
    size_bytes: int = 0


class History(param.Parameterized):
    """Of the parameters `names` of `state`. A change of its `view` is undone only along with one of those."""

    can_undo = param.Boolean(False)
    can_redo = param.Boolean(False)

    def __init__(self, state: param.Parameterized, names: Collection[str]) -> None:
        super().__init__()
        self._state = state
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        state.param.watch(self._record, [*names, "view"])

    def undo(self) -> None:
        self._move(self._done, self._undone)

    def redo(self) -> None:
        self._move(self._undone, self._done)

    def _move(self, source: list[_Step], target: list[_Step]) -> None:
        if source:
            values, reverse = source.pop().values, _Step(Action(undoable=False))
            self._note(reverse, {name: getattr(self._state, name) for name in values}, values)
            target.append(reverse)
            with as_part_of(reverse.action):
                self._state.param.update(**values)
            self._announce()

    @staticmethod
    def _note(step: _Step, before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
        for name in before.keys() - step.values.keys():
            step.values[name], still_held = before[name], set(map(id, _items(after[name])))
            step.size_bytes += sum(
                _bytes_of(each) for each in _items(before[name]) if id(each) not in still_held
            )

    def _record(self, *events: Any) -> None:
        action, now = current_action(), self._state.param.values()
        before = {event.name: event.old for event in events if not same(event.old, event.new)}
        action.left_view = action.left_view or before.get("view")
        action.changed_inputs |= bool(before.keys() - {"view"})
        if not (before and action.changed_inputs and action.undoable):
            return
        step = self._done[-1] if self._done else None
        # Notes arrive a letter at a time.
        if not (step and (step.action is action or {*step.values} == {*before} == {"notes"})):
            self._done.append(step := _Step(action))
        self._note(step, before | ({"view": action.left_view} if action.left_view else {}), now)
        self._undone.clear()
        if all(same(value, now[name]) for name, value in step.values.items()):
            self._done.pop()
        self._announce()

    def _announce(self) -> None:
        del self._done[:-MAX_STEPS]
        while sum(step.size_bytes for step in self._done[:-1]) > MAX_BYTES:
            del self._done[0]
        self.param.update(can_undo=bool(self._done), can_redo=bool(self._undone))
