"""The validation, as sections for the page and the report."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace

from ductlab import solving
from ductlab.cases import Case
from ductlab.figures import geometry, path_loss, ray_paths
from ductlab.figures.drawing import Drawing
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.report.content import Figures, ReportSection, Text, TextTable
from ductlab.report.document import render
from ductlab.report.duct_family import duct_family
from ductlab.validation import claims, curvature, paper
from ductlab.validation.checks import Check, run_checks
from pe_compare.methods import METHODS

_PAPER = (
    "Dahman, Gagnon and Poitau, “Ship-to-ship beyond line-of-sight communications: a comparison between ray "
    "tracing simulations and the PETOOL” (32nd URSI General Assembly, Montreal, 2017)"
)
OVERVIEW = ReportSection(
    "What is checked here",
    [
        Text(
            [
                f"First come the four figures of {_PAPER}, computed here from the paper's equations. "
                "Each of its claims is then set beside what we find.",
                "Last, each method is compared with answers that no Ductlab solver made: converged full-wave "
                "curves, PyWaveProp, integrated ray equations, and closed forms for two rays, a smooth "
                "sphere and a knife edge. These show that the equations are solved rightly. How well they "
                "match measured links is on the manual's page of validation.",
            ]
        )
    ],
)
_PANEL_PX = 270
CHECKS = "Checking every method"


def _row(drawings: Sequence[Drawing], titles: Sequence[str]) -> Figures:
    panels = [
        replace(each, title=title, height=_PANEL_PX) for each, title in zip(drawings, titles, strict=True)
    ]
    return Figures(panels)


def _case(frequency_ghz: float, duct_m: float) -> Case:
    return solving.case(paper.cases()[frequency_ghz, duct_m])


def _trajectories() -> list[ReportSection]:
    scenario = paper.cases()[paper.FREQUENCIES_GHZ[-1], 10.0]
    traced = ray_paths.trace(scenario)
    row = _row(
        [
            geometry.ray_fan(scenario, traced, with_eigenrays=False),
            geometry.ray_fan(scenario, traced, with_fan=False),
        ],
        ["A fan of rays over a 10 m duct", "The direct and the reflected ray at 60 km"],
    )
    return [ReportSection("Fig. 1: ray trajectories", [row])]


def _path_loss() -> list[ReportSection]:
    ducts = paper.DUCT_HEIGHTS_M
    rows = [
        _row(
            [path_loss.overlay(_case(f, duct)) for duct in ducts],
            [f"{f:g} GHz, {duct:g} m duct" for duct in ducts],
        )
        for f in paper.FREQUENCIES_GHZ
    ]
    return [ReportSection("Fig. 2: path loss by rays and by the PE", rows)]


def _ray_parameters() -> list[ReportSection]:
    ducts = paper.DUCT_HEIGHTS_M
    by_duct = [ray_parameters(_case(paper.FREQUENCIES_GHZ[-1], duct).results["rays"]) for duct in ducts]
    rows = [_row(row, [f"{duct:g} m duct" for duct in ducts]) for row in zip(*by_duct, strict=True)]
    return [ReportSection("Fig. 3: parameters of the direct and the reflected ray", rows)]


def _duct_heights() -> list[ReportSection]:
    heights = ",".join(map(str, paper.FIGURE_4_DUCT_HEIGHTS_M))
    families = [
        duct_family(paper.cases()[f, 10.0], heights, "rays", "path_loss")[0] for f in paper.FREQUENCIES_GHZ
    ]
    row = _row(families, [each.title for each in families])
    return [ReportSection("Fig. 4: path loss for several duct heights", [row])]


def checks_table(checks: Sequence[Check]) -> TextTable:
    rows = [list((check.row | {"Method": METHODS[check.method].label}).values()) for check in checks]
    caption = f"{sum(check.passed for check in checks)} of {len(checks)} checks pass"
    return TextTable(caption, list(checks[0].row), rows)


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


def sections_of_checks(checks: Sequence[Check]) -> list[ReportSection]:
    return [ReportSection("Every method against independent answers", [checks_table(checks)])]


#: What is worked out on request, in the order in which it is shown, by a label for the wait.
PARTS: dict[str, Callable[[], list[ReportSection]]] = {
    "Tracing the paper's rays": _trajectories,
    "Solving the paper's cases": _path_loss,
    "Drawing the rays' parameters": _ray_parameters,
    "Varying the duct": _duct_heights,
    "Testing the paper's claims": claim_sections,
    CHECKS: lambda: sections_of_checks(run_checks(shooting=True)),
}


def validation_report(
    sections_of: Callable[[str], list[ReportSection]] = lambda label: PARTS[label](),
) -> bytes:
    """`sections_of` may give parts that are solved already."""
    return render(
        "Validation of Ductlab", [OVERVIEW, *(each for label in PARTS for each in sections_of(label))]
    )
