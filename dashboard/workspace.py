"""One visitor's study. Nothing in it is shared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import param

from dashboard.jobs import Job, Runner
from dashboard.widgets.browser import Browser, file_name
from ductlab.figures.duct_family import USUAL_DUCT_HEIGHTS_M
from seapath import InputError, Scenario


@dataclass(frozen=True)
class FileCredit:
    """A file that the scenario took values from, and what the reader said of it."""

    name: str
    lines: tuple[str, ...]
    values: tuple[float, ...]


class Workspace(param.Parameterized):
    scenario = param.ClassSelector(class_=Scenario, default=Scenario(), instantiate=False)
    view = param.String("compare")
    quantity = param.Selector(objects=["path_loss", "propagation_factor"])
    referee = param.Boolean(False)
    shot = param.Parameter(doc="The scenario for which the paper's method was asked.")
    duct_heights = param.String(USUAL_DUCT_HEIGHTS_M)
    duct_method = param.Selector(objects=["pe", "rays"])
    pins = param.List()
    overlays = param.List()
    sources = param.List()
    notes = param.String()
    problems = param.List(doc="Why the last input could not be used.")

    def __init__(self) -> None:
        super().__init__()
        self.browser = Browser(margin=0)
        self.plotting = Runner(self.complain)
        self.errands = Runner(self.complain)

    @property
    def methods(self) -> tuple[str, ...]:
        return ("rays", "pe") + ("modes",) * self.referee + ("shooting",) * (self.shot == self.scenario)

    def complain(self, error: Exception | str) -> None:
        self.problems = str(error).splitlines()

    def load(self, scenario: Scenario) -> None:
        self.problems = []
        if scenario != self.scenario:
            self.scenario = scenario

    def edit(self, changes: Mapping[str, Any]) -> bool:
        """Change keys of the scenario. If they are not valid, say why and leave it as it was."""
        try:
            self.load(self.scenario.updated(changes))
        except InputError as error:
            self.complain(error)
            return False
        return True

    def download(self, label: str, suffix: str, make: Callable[[], bytes]) -> None:
        name = file_name(self.scenario.title, suffix)
        self.errands.submit(Job(label, make, lambda content: self.browser.save(name, content)))
