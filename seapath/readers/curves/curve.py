"""A curve from a file, to overlay on the computed ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from seapath import results
from seapath.arrays import Floats
from seapath.scenario import Scenario

CurveQuantity = Literal["propagation_factor", "path_loss", "received_power"]


@dataclass(frozen=True, eq=False)
class Curve:
    """Values at positive ranges that never decrease. NaN is a gap in a line; scattered points have none.

    Received power is in dBm. `hints` holds what the file says of its link, by dotted scenario keys.
    """

    name: str
    range_m: Floats
    values_db: Floats
    quantity: CurveQuantity
    scattered: bool = False
    hints: Mapping[str, float] = field(default_factory=dict)

    def path_loss_db(self, scenario: Scenario) -> Floats:
        """F is converted as a solver's is, and received power by the scenario's link budget."""
        if self.quantity == "propagation_factor":
            return results.path_loss_db(scenario, self.range_m, self.values_db)
        if self.quantity == "received_power":
            return scenario.budget.lossless_power_dbm - self.values_db
        return self.values_db
