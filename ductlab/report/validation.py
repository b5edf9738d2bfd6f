"""The validation, as sections for the page and the report."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import cache

from ductlab import solving
from ductlab.figures import geometry, path_loss, ray_paths
from ductlab.figures.drawing import Drawing
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.report.content import Figures, ReportSection, Text, TextTable
from ductlab.report.document import render
from ductlab.validation import claims, curvature, paper
from ductlab.validation.checks import Check, run_checks
from pe_compare.methods import METHODS

_PAPER = (
    "Dahman, Gagnon and Poitau, “Ship-to-ship beyond line-of-sight communications: a comparison between ray "
    "tracing simulations and the PETOOL”"
)
_PANEL_PX = 270
_CHECKS_SECONDS = 5.0


def _row(drawings: Sequence[Drawing], titles: Sequence[str]) -> Figures:
    panels = [
        replace(each, title=title, height=_PANEL_PX) for each, title in zip(drawings, titles, strict=True)
    ]
    return Figures(panels)


def figure_sections() -> list[ReportSection]:
    """The paper's four figures, in its own arrangement."""
    cases = {key: solving.case(scenario) for key, scenario in paper.cases().items()}
    frequencies, ducts = paper.FREQUENCIES_GHZ, paper.DUCT_HEIGHTS_M
    scenario = cases[frequencies[-1], 10.0].scenario
    traced = ray_paths.trace(scenario)
    first = _row(
        [
            geometry.ray_fan(scenario, traced, with_eigenrays=False),
            geometry.ray_fan(scenario, traced, with_fan=False),
        ],
        ["A fan of rays over a 10 m duct", "The direct and the reflected ray at 60 km"],
    )
    second = [
        _row(
            [path_loss.overlay(cases[f, duct]) for duct in ducts],
            [f"{f:g} GHz, {duct:g} m duct" for duct in ducts],
        )
        for f in frequencies
    ]
    by_duct = [ray_parameters(cases[frequencies[-1], duct].results["rays"]) for duct in ducts]
    third = [_row(row, [f"{duct:g} m duct" for duct in ducts]) for row in zip(*by_duct, strict=True)]
    families = []
    for frequency in frequencies:
        base = cases[frequency, 10.0].scenario
        results = {
            duct: solving.solve("rays", base.updated({"atmosphere.duct_height_m": duct}))
            for duct in paper.FIGURE_4_DUCT_HEIGHTS_M
        }
        families.append(path_loss.duct_heights(base, "rays", results))
    introduction = Text([f"These are the figures of {_PAPER}, computed here from the paper's equations."])
    return [
        ReportSection("Fig. 1: ray trajectories", [introduction, first]),
        ReportSection("Fig. 2: path loss by rays and by the PE", second),
        ReportSection("Fig. 3: parameters of the direct and the reflected ray", third),
        ReportSection(
            "Fig. 4: path loss for several duct heights", [_row(families, [each.title for each in families])]
        ),
    ]


def checks_table(checks: Sequence[Check]) -> TextTable:
    rows = [
        [
            check.case,
            METHODS[check.method].label,
            check.against,
            check.measure,
            f"{check.value:.2g} {check.unit}",
            f"{check.limit:.3g} {check.unit}",
            "pass" if check.passed else "FAIL",
        ]
        for check in checks
    ]
    caption = f"{sum(check.passed for check in checks)} of {len(checks)} checks pass"
    return TextTable(caption, ("Case", "Method", "Against", "Measure", "Value", "Limit", "Result"), rows)


@cache
def claim_sections() -> list[ReportSection]:
    reading = curvature.hypothesis()
    claimed = TextTable(
        "", ("Claim", "The paper", "Ductlab", "Verdict", "Comment"), list(map(astuple, claims.assess()))
    )
    evidence = TextTable("", list(reading.rows[0]), [list(row.values()) for row in reading.rows])
    return [
        ReportSection("The paper's claims", [claimed]),
        ReportSection(
            "A hypothesis: the curvature counted twice",
            [
                Text([reading.summary]),
                evidence,
                Text(["It leaves unexplained:", *reading.leaves_unexplained], "note"),
            ],
        ),
    ]


@cache
def check_sections() -> list[ReportSection]:
    checks = solving.in_turn(lambda: _CHECKS_SECONDS, lambda: run_checks(shooting=True))
    return [ReportSection("Every method against independent answers", [checks_table(checks)])]


def validation_report() -> bytes:
    return render("Validation of Ductlab", [*figure_sections(), *claim_sections(), *check_sections()])
