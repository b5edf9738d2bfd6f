"""A log on the page: from its file to a result that knows when it is out of date."""

import pytest

from dashboard.jobs import finish_jobs
from dashboard.views.file_uses import offer_for
from dashboard.widgets.file_reading import FileReading
from seapath import Scenario
from tests.dashboard.test_current_results import Page

TRACK = b"time,range_km,loss_db\n" + b"".join(
    b"2024-06-01 12:%02d,%d,%d\n" % (i, 20 + i, 125 + i) for i in range(9)
)


@pytest.fixture
def page(monkeypatch):
    page = Page(monkeypatch)
    page.set(
        scenario=Scenario().updated({"link.frequency_ghz": 1}), settings={"highest_duct_m": "10"}, weather={}
    )
    return page


def test_a_curve_with_times_becomes_a_log_and_its_result_is_saved_with_it(page):
    file = FileReading("ship.csv", TRACK, lambda: None)
    file.read(page.workspace.scenario.sites)
    for label in ("Read it with its times, for a campaign", "Use this log in a campaign"):
        finish_jobs()
        offer = offer_for(page.workspace, file, [file])
        assert offer.preview()
        offer.uses[label]()
    assert page.workspace.view == "campaign"
    page.run("campaign")
    answer = page.verdict("campaign").answer
    assert "duct height" in answer

    page.edit({"atmosphere.duct_height_m": 3})
    page.save_and_open()
    assert (page.verdict("campaign").answer, page.outdated("campaign")) == (answer, "")
    page.set(logs={"ship.csv": file.value.isel(sample=slice(1, None))})
    assert "Changed since it ran: Log" in page.outdated("campaign")
