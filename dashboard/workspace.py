"""One visitor's study. Nothing in it is shared."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import param

from dashboard.drafts import apply_valid
from dashboard.history import History, current_action, same
from dashboard.jobs import Job, Runner
from dashboard.presets import without_outdated_title
from dashboard.window.browser import Browser, file_name
from ductlab import solving
from ductlab.cases import distinctly_named
from ductlab.figures.palette import OVERLAY_COLOURS, PIN_DASHES
from ductlab.saved_study import SavedStudy
from pe_compare.methods import DEFAULT_METHODS, METHODS
from seapath import InputError, Scenario
from seapath.schema.messages import quoted

MAX_PINS, MAX_OVERLAYS = len(PIN_DASHES), len(OVERLAY_COLOURS)
#: The methods that a switch adds, by its URL parameter.
METHOD_SWITCHES = {
    method.switch[0] if method.switch else name: name
    for name, method in sorted(METHODS.items(), key=lambda each: each[1].kind != "statistical")
    if name not in DEFAULT_METHODS and not method.slow
}
#: What a link carries beside the scenario and the views' own settings.
SHARED_STATE = ("view", "quantity", *METHOD_SWITCHES)
#: As the links and saved studies of earlier releases name them.
_RENAMED_VIEWS = {"climate": "availability"}
_SWITCH = {"true": True, "false": False}
#: The parameters that Undo restores.
INPUTS = (
    *("scenario", "quantity", "switched_on", "requested", "settings", "pins", "overlays", "credits", "notes"),
    *("weather", "logs", "elevation", "saved_checksum", "gap_answers", "results"),
)


def parameters_of(study: SavedStudy) -> dict[str, Any]:
    """What a study adds to the plots. Its pins are solved here, so this is work for a job."""
    return {
        "pins": distinctly_named(solving.case(each, name=name) for name, each in study.pins[:MAX_PINS]),
        "overlays": distinctly_named(study.overlays[:MAX_OVERLAYS]),
        "credits": list(study.credits),
        "notes": study.notes,
    }


class Workspace(param.Parameterized):
    """A value is replaced, and never changed in place, since the history holds the earlier ones."""

    scenario = param.ClassSelector(class_=Scenario, default=Scenario(), instantiate=False)
    view = param.String("compare")
    quantity = param.Selector(objects=["path_loss", "propagation_factor"])
    switched_on = param.Parameter(frozenset(), doc="The keys of `METHOD_SWITCHES` that are on.")
    requested = param.Dict({}, doc="For each slow method, the scenario for which it was asked.")
    settings = param.Dict({}, doc="The views' own settings that differ from their defaults, as text.")
    pins = param.List()
    overlays = param.List()
    credits = param.List()
    notes = param.String()
    weather = param.Dict({}, doc="Records for the availability study, by their file's name.")
    logs = param.Dict({}, doc="The signal for the campaign study, by its file's name. There is one at most.")
    elevation = param.Parameter(doc="The elevation model that has been dropped. A saved study leaves it out.")
    saved_checksum = param.String(doc="Of the elevation model that an opened study was saved with.")
    gap_answers = param.Dict({}, doc="The visitor's word on the ground that it lacks.")
    results = param.Dict({}, doc="The long studies that have been run, by their view.")
    drafts = param.Dict({}, doc="A `Draft` for each key whose field was refused.")
    problems = param.List(doc="Why the last input could not be used.")
    retry = param.Event(doc="The problems have been cleared, so the open view must say if its own remain.")
    opened_views = param.List(doc="Those that the visitor has looked at in this tab.")

    def __init__(self, views: Collection[str], setting_keys: Collection[str]) -> None:
        super().__init__()
        self._views, self._setting_keys = views, setting_keys
        self.browser = Browser()
        self.plotting = Runner(self.report_not_drawn)
        self.tasks = Runner(self.report_error, keeps_all=True)
        self.history = History(self, INPUTS)
        self._reported_in = 0
        self._edited: Scenario | None = None
        self.param.watch(self._drop_drafts, "scenario")
        self.param.watch(self._note_problems, "problems", onlychanged=False)
        self.param.watch(self._expire_problems, [name for name in (*INPUTS, "view") if name != "notes"])

    def undo(self) -> None:
        self.history.undo()
        self._clear_problems()

    def redo(self) -> None:
        self.history.redo()
        self._clear_problems()

    def _note_problems(self, _: Any) -> None:
        if self.problems:
            self._reported_in = current_action().number

    def _expire_problems(self, *events: Any) -> None:
        """Any later action that changes something may have removed their cause."""
        action, changed = current_action(), not all(same(event.old, event.new) for event in events)
        if changed and action.undoable and action.number > self._reported_in:
            self._clear_problems()

    def _clear_problems(self) -> None:
        """But for those of the fields that are still refused."""
        remaining = [line for draft in self.drafts.values() for line in draft.reason.splitlines()]
        if self.problems != remaining:
            self.problems = remaining
            self.retry = True

    @property
    def methods(self) -> tuple[str, ...]:
        """The two that are always drawn, and then those that were asked for."""
        switched = (name for key, name in METHOD_SWITCHES.items() if key in self.switched_on)
        requested = (name for name, scenario in self.requested.items() if scenario == self.scenario)
        return (*DEFAULT_METHODS, *switched, *requested)

    def report_error(self, error: Exception | str) -> None:
        self.problems = str(error).splitlines()

    def report_not_drawn(self, error: Exception) -> None:
        self.report_error(
            f"{error}\nThe view could not be updated, so what it shows may be for earlier inputs."
        )

    def load(self, scenario: Scenario) -> None:
        if (scenario := without_outdated_title(scenario)) != self.scenario:
            self.problems = []
            self.scenario = scenario
        else:
            self._clear_problems()

    def edit(self, changes: Mapping[str, Any]) -> bool:
        """Change keys of the scenario. If they are not valid, say why and leave it as it was."""
        try:
            scenario = self.scenario.updated(changes)
        except InputError as error:
            self.report_error(error)
            return False
        tables = tuple(f"{key.partition('.')[0]}." for key in changes)
        self._apply(scenario, {}, without=tables)
        return True

    def enter(self, key: str, value: Any) -> None:
        """Change a key from its field. A value that is refused waits, and is applied once it is valid."""
        self._apply(self.scenario, {key: value})

    def _apply(self, scenario: Scenario, typed: dict[str, Any], without: tuple[str, ...] = ()) -> None:
        """What was typed now comes first, and then the drafts, but for those that start as in `without`."""
        waiting = {key: each.value for key, each in self.drafts.items() if not key.startswith(without)}
        scenario, drafts = apply_valid(scenario, typed | waiting | typed)
        self._edited = without_outdated_title(scenario)
        with param.parameterized.batch_call_watchers(self):
            self.drafts = drafts
            self.load(self._edited)
        if drafts:
            self.report_error("\n".join(draft.reason for draft in drafts.values()))

    def _drop_drafts(self, event: Any) -> None:
        """A preset, a file or Undo replaces what was typed."""
        if event.new is not self._edited:
            self.drafts = {}

    def download(self, label: str, suffix: str, make: Callable[[], bytes]) -> None:
        name = file_name(self.scenario.title, suffix)
        self.tasks.submit(Job(label, make, lambda content: self.browser.save(name, content)))

    def view_state(self) -> dict[str, str]:
        """What differs from a first visit's, as text."""
        shared = {name: getattr(self, name) for name in ("view", "quantity")}
        changed = {name: value for name, value in shared.items() if value != self.param[name].default}
        return changed | dict.fromkeys(sorted(self.switched_on), "true") | self.settings

    def is_view_state(self, key: str) -> bool:
        return key in SHARED_STATE or key in self._setting_keys

    def read_view_state(self, state: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
        """The parameters that it sets, and a message for each value that was left out."""
        options: dict[str, Mapping[str, Any]] = dict.fromkeys(SHARED_STATE, _SWITCH)
        options |= {
            "view": {name: name for name in self._views} | _RENAMED_VIEWS,
            "quantity": self.param["quantity"].get_range(),
        }
        values, problems = {name: self.param[name].default for name in ("view", "quantity")}, []
        for name in state.keys() & SHARED_STATE:
            if (text := state[name].lower()) in options[name]:
                values[name] = options[name][text]
            else:
                problems.append(f"{name} must be one of {', '.join(options[name])}; got {quoted(text)}.")
        switched_on = frozenset(key for key in METHOD_SWITCHES if values.pop(key, False))
        settings = {key: state[key] for key in state if key in self._setting_keys}
        return values | {"switched_on": switched_on, "settings": settings}, problems

    def saved(self) -> SavedStudy:
        pins = [(pin.name, pin.scenario) for pin in self.pins]
        added = self.notes, pins, self.overlays, self.credits, self.weather, self.results
        checksum = self.elevation.checksum if self.elevation else self.saved_checksum
        return SavedStudy(self.scenario, self.view_state(), *added, (), checksum, self.gap_answers, self.logs)

    def open_study(self, study: SavedStudy) -> None:
        """All at once, when its pins have been solved, so that the page never holds parts of two studies."""
        results = {_RENAMED_VIEWS.get(view, view): result for view, result in study.results.items()}
        results = {view: result for view, result in results.items() if view in self._views}
        values, problems = self.read_view_state(study.settings)
        values |= {"scenario": study.scenario, "weather": dict(study.weather), "results": results}
        values |= {"saved_checksum": study.elevation_checksum, "gap_answers": dict(study.gap_answers)}
        values["logs"] = dict(study.logs)

        def show(added: Mapping[str, Any]) -> None:
            self.param.update(**values, **added, problems=problems)

        self.tasks.submit(Job("Opening the study", lambda: parameters_of(study), show))
