"""Channel: the response over a bandwidth, and its delays."""

from functools import partial
from typing import Any, ClassVar

from dashboard.views import range_picker
from dashboard.views.results import LiveView, Plan
from ductlab.studies import channel


class ChannelView(LiveView):
    key, tab, label = "channel", "Channel", "Over frequency"
    defaults: ClassVar = {**range_picker.DEFAULTS, "bandwidth_mhz": f"{channel.DEFAULT_BANDWIDTH_MHZ:g}"}

    def inputs(self) -> list[Any]:
        self._range = range_picker.RangePicker(self)
        bandwidth = self.setting_box("bandwidth_mhz", "Bandwidth (MHz)", "Centred on the frequency.")
        return [*self._range.widgets, bandwidth]

    def plan(self) -> Plan:
        problem = self.workspace.scenario, self._range.range_km(), self.required_number("bandwidth_mhz")
        return partial(channel.estimate_seconds, *problem), partial(channel.channel, *problem)
