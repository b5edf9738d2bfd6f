"""`python -m ductlab.validation` prints the figures behind docs/methods/validation.md, in full."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from ductlab.validation.checks import Check, run_checks
from ductlab.validation.claims import assess
from ductlab.validation.curvature import hypothesis
from ductlab.validation.markdown import table


def worst_of_each_kind(checks: list[Check]) -> Iterator[dict[str, str]]:
    """A row for each method, source and measure, over all of its cases. A missing answer is the worst."""
    kinds: dict[tuple[str, str, str], list[Check]] = {}
    for check in checks:
        kinds.setdefault((check.method, check.against, check.measure.partition(" up to")[0]), []).append(
            check
        )
    for (method, against, measure), group in sorted(kinds.items()):
        worst = f"{np.max([check.value for check in group]):.2g} {group[0].unit}"
        yield {
            "Method": method,
            "Against": against,
            "Measure": measure,
            "Cases": str(len(group)),
            "Worst": worst,
        }


def sections(checks: list[Check]) -> list[str]:
    reading = hypothesis()
    return [
        "## The worst case of each kind",
        table(worst_of_each_kind(checks)),
        "## The paper's claims",
        table({name.capitalize(): text for name, text in asdict(claim).items()} for claim in assess()),
        "## A hypothesis: the curvature counted twice",
        reading.summary,
        table(reading.rows),
        "It leaves unexplained:",
        "\n".join(f"- {sentence}" for sentence in reading.leaves_unexplained),
        "## Checks",
        f"{sum(check.passed for check in checks)} of {len(checks)} pass.",
        table(check.row for check in checks),
    ]


def main() -> None:
    print(*sections(run_checks(shooting=True)), sep="\n\n")


if __name__ == "__main__":
    main()
