"""`ductlab validate`."""

import sys

from ductlab.cli import terminal
from ductlab.cli.options import Output, Repeated
from ductlab.report.validation import checks_table, validation_report
from ductlab.validation.checks import run_checks
from seapath.output import check_output, write_atomically


def validate(*, case: Repeated = None, output: Output = None) -> None:
    """Check every method against reference curves and closed forms. Fails if any check does.

    Parameters
    ----------
    case
        Check only this case. May be repeated.
    output
        Also write the validation report, as .html.
    """
    check_output(output, ".html", ".htm")
    with terminal.progress_bar("Checking"):
        checks = run_checks(shooting=True, cases=case)
        if output:
            write_atomically(output, validation_report())
    terminal.show(checks_table(checks))
    if failed := sum(not check.passed for check in checks):
        sys.exit(f"error: {failed} of {len(checks)} checks failed.")
