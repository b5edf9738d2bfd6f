"""`python -m ductlab.validation` prints the computed sections of docs/methods/validation.md."""

from dataclasses import asdict

from ductlab.validation.checks import Check, run_checks
from ductlab.validation.claims import assess
from ductlab.validation.curvature import hypothesis
from ductlab.validation.markdown import table


def sections(checks: list[Check]) -> list[str]:
    reading = hypothesis()
    return [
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
