from ductlab.report.content import KeyFigure, ReportSection, Verdict
from ductlab.report.document import render
from seapath.notes import info, warning

ROUGH = warning("sea-too-rough", "Rough: take care.")
NOTES = [
    info("plain", "A <note>."),
    ROUGH.about("PE"),
    ROUGH.about("Modes"),
    *(warning(f"other-{index}", f"Warning {index}.") for index in range(3)),
]
VERDICT = Verdict("It <works>.", [KeyFigure("Loss", "150.0", "dB")], NOTES, ["A detail."])


def test_three_warnings_are_shown_each_once_and_the_rest_is_folded():
    shown = ["It <works>.", "  Loss: 150.0 dB", "A detail.", "warning: PE, Modes: Rough: take care."]
    shown += ["warning: Warning 0.", "warning: Warning 1."]
    assert VERDICT.lines(verbose=False) == [*shown, "Add --verbose to see 1 more warning and 1 note."]
    assert VERDICT.lines() == [*shown, "warning: Warning 2.", "note: A <note>."]


def test_a_report_holds_all_of_a_verdict_as_text():
    body = render("", [ReportSection("", [VERDICT])]).decode().rpartition("<main>")[2]
    shown, folded = body.split("<details")
    assert all(text in shown for text in ("It &lt;works&gt;.", "150.0", "A detail.", "Warning 1."))
    assert all(text in folded for text in ("Warning 2.", "A &lt;note&gt;."))
