"""The words that go with a case."""

from ductlab.cases import Case
from ductlab.figures import geometry
from ductlab.report import tables
from ductlab.report.content import Block, Figures, Text
from pe_compare.verdict import ruling, verdict
from seapath.results import notes_of


def verdict_text(case: Case, named: bool = False) -> Text:
    lines = [f"{case.name}: " * named + verdict(case.comparison)]
    if finding := ruling(case.scenario, case.results):
        lines.append(" ".join(finding))
    return Text(lines, "verdict")


def notes_text(case: Case) -> Text:
    return Text(notes_of(case.comparison), "note")


def mode_blocks(case: Case) -> list[Block]:
    modes = next((result for result in case.results.values() if result.sizes.get("mode")), None)
    return [] if modes is None else [Figures([geometry.mode_shapes(modes)]), tables.modes(modes)]
