"""The register of mistakes. A trial undoes a mistake on the curve, or repeats it in the scenario."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ductlab.added_gradient import with_gradient
from ductlab.cases import duct_key
from ductlab.studies.check.difference import Difference, two_ray_phase_rad
from ductlab.studies.check.top_reflections import top_reflections
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.refractivity import CURVATURE_M_UNITS_PER_M
from seapath.readers.curves import Curve
from seapath.results import propagation_factor_db

_FOOT_M = 0.3048
_RANGE_UNITS_M = {"m": 1.0, "km": 1000.0, "nautical miles": 1852.0, "miles": 1609.344, "feet": _FOOT_M}
#: From one trial to the next, the lobes at the curve's middle range move by about this phase.
_SCAN_STEP_RAD = 1.2
#: The most and the least by which one trial's height or frequency differs from the next, as a logarithm.
_SCAN_STEPS = (0.02, 0.2)
#: A beam that is this weak toward the sea makes no lobes.
_NO_LOBES = 0.01


@dataclass(frozen=True)
class Trial:
    """If `curve` is the solution of `scenario`, then `finding` is true."""

    finding: str
    scenario: Scenario
    curve: Curve


@dataclass(frozen=True)
class Scan:
    """A trial for any size of a mistake. The best of `sizes` is refined between its neighbours."""

    trial: Callable[[float], Trial]
    sizes: Sequence[float] | Floats


Trials = Iterator[Trial | Scan]


@dataclass(frozen=True)
class Cause:
    """`trials` takes the scenario, the curve and their difference.

    A wave solver's mistake that no trial can repeat has a `symptom`, which gives the finding if it sees it.
    """

    trials: Callable[[Scenario, Curve, Difference], Trials] | None
    remedy: str
    symptom: Callable[[Scenario, Difference], str | None] | None = None


def _with_factor(scenario: Scenario, curve: Curve, change: Callable[[Floats], Floats]) -> Curve:
    factor_db = propagation_factor_db(scenario, curve.range_m, curve.path_loss_db(scenario))
    return replace(curve, values_db=change(factor_db), quantity="propagation_factor")


def _offset(scenario: Scenario, curve: Curve, found: Difference) -> Trials:
    if found.count:
        excess_db = float(np.median(found.loss_db))
        finding = (
            f"the loss is {abs(excess_db):.2f} dB too {'high' if excess_db > 0 else 'low'} at every range"
        )
        yield Trial(finding, scenario, _with_factor(scenario, curve, lambda factor: factor + excess_db))


def _sign(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    yield Trial(
        "the propagation factor has the wrong sign", scenario, _with_factor(scenario, curve, np.negative)
    )


def _ten_log(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    for scale, size in ((2.0, "half"), (0.5, "twice")):
        finding = f"is {size} of what it should be in dB"
        scaled = _with_factor(scenario, curve, partial(np.multiply, scale))
        yield Trial(f"the propagation factor {finding}", scenario, scaled)
        if curve.quantity == "path_loss":
            yield Trial(f"the loss {finding}", scenario, replace(curve, values_db=scale * curve.values_db))


def _spreading(scenario: Scenario, curve: Curve, found: Difference) -> Trials:
    for slope_db in (10, -10, 20, -20) if found.count else ():
        # The constant depends on the unit of range and on the wavelength, so it is fitted.
        constant_db = np.median(found.loss_db - slope_db * np.log10(found.range_m[found.counted]))
        excess_db = slope_db * np.log10(curve.range_m) + constant_db
        term = f"{slope_db:+} log10(range in m) {constant_db:+z.1f} dB"
        mended = _with_factor(scenario, curve, partial(np.add, excess_db))
        yield Trial(f"the loss has an extra term of {term}", scenario, mended)


def _range_unit(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    for said in ("m", "km"):
        for unit, unit_m in _RANGE_UNITS_M.items():
            if unit != said:
                scaled = replace(curve, range_m=curve.range_m * unit_m / _RANGE_UNITS_M[said])
                yield Trial(f"the ranges are in {unit}, not {said}", scenario, scaled)


def curvature_mistakes(sign: int, scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    """The true Earth's curvature, or that of the effective Earth which the air aloft makes."""
    what = "counted twice" if sign > 0 else "left out"
    for gradient in {CURVATURE_M_UNITS_PER_M, round(float(scenario.atmosphere.profile().slope[-1]), 6)} - {0}:
        finding = f"the Earth's curvature is {what}, which changes M by {sign * gradient:+.3g} per metre"
        yield finding, with_gradient(scenario, sign * gradient)


def _curvature(sign: int, scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    return (Trial(finding, changed, curve) for finding, changed in curvature_mistakes(sign, scenario))


def _polarization(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    stated = scenario.link.polarization
    other = "vertical" if stated == "horizontal" else "horizontal"
    changed = scenario.updated({"link.polarization": other})
    yield Trial(f"the sea reflects as for {other} polarisation, not {stated}", changed, curve)


def _scan(
    scenario: Scenario, curve: Curve, key: str, finding: str, sizes: Sequence[float] | Floats, **also: Any
) -> Scan:
    """Over one key of the scenario. `finding` is formatted with its value."""
    return Scan(lambda size: Trial(finding.format(size), scenario.updated({key: size} | also), curve), sizes)


def _ratios(scenario: Scenario, curve: Curve, *others: float) -> Floats:
    """From a half to twice, closely enough that no match of the lobes is missed."""
    middle_m = np.clip(
        np.median(curve.range_m), 1000 * scenario.range.start_km, 1000 * scenario.range.stop_km
    )
    phase_rad = two_ray_phase_rad(scenario, float(middle_m))
    downward = -math.atan((scenario.link.tx_height_m + scenario.link.rx_height_m) / middle_m)
    if abs(scenario.antenna_amplitude(downward, downward)) < _NO_LOBES:
        phase_rad = 1.0
    count = math.ceil(math.log(2) / np.clip(_SCAN_STEP_RAD / phase_rad, *_SCAN_STEPS))
    return np.union1d(2 ** (np.arange(-count, count + 1) / count), others)


def _antenna_height(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    ratios = _ratios(scenario, curve, _FOOT_M, 1 / _FOOT_M)
    tx_m, rx_m = scenario.link.tx_height_m, scenario.link.rx_height_m
    for key, name, height_m in (("rx", "receiver", rx_m), ("tx", "transmitter", tx_m)):
        finding = f"the {name} is at {{:.1f}} m, not {height_m:g}"
        yield _scan(scenario, curve, f"link.{key}_height_m", finding, height_m * ratios)

    def both(shift_m: float) -> Trial:
        moved = scenario.updated({"link.tx_height_m": tx_m + shift_m, "link.rx_height_m": rx_m + shift_m})
        return Trial(
            f"both antennas are {abs(shift_m):.1f} m too {'high' if shift_m > 0 else 'low'}", moved, curve
        )

    yield Scan(both, min(tx_m, rx_m) * (np.sqrt(ratios[np.abs(np.log(ratios)) < 0.4]) - 1))


def _frequency(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    stated = scenario.link.frequency_ghz
    sizes = stated * _ratios(scenario, curve, 1 / math.tau, 1 / 3, 3)
    finding = f"the frequency is {{:.3g}} GHz, not {stated:g}"
    yield _scan(scenario, curve, "link.frequency_ghz", finding, sizes)
    if curve.quantity != "propagation_factor":  # The free-space loss may still have the right frequency.
        yield _scan(
            scenario, _with_factor(scenario, curve, np.positive), "link.frequency_ghz", finding, sizes
        )


def _duct_height(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    air = dict(scenario.atmosphere)
    if stated := air.get("base_height_m"):
        finding = f"the trapping layer starts at {{:.1f}} m, not {stated:g}"
        yield _scan(scenario, curve, "atmosphere.base_height_m", finding, stated * np.linspace(0.5, 1.5, 21))
    elif key := duct_key(scenario):
        # The loss changes faster with the duct at a higher frequency.
        step_m = np.clip(12 / scenario.link.frequency_ghz, 1, 3)
        sizes = air[key] + step_m * np.arange(-12, 13)
        finding = f"the duct is {{:.1f}} m high, not {air[key]:g}"
        yield _scan(
            scenario, curve, f"atmosphere.{key}", finding, np.unique(sizes.clip(0, 2 * air[key] + 12))
        )


def _beamwidth(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    antenna, key, finding = scenario.antenna, "antenna.beamwidth_deg", "the beam is {:.2g}° wide, not "
    if scenario.rx_antenna.pattern != "isotropic":
        yield Trial(
            "the receiving antenna's pattern is left out", scenario.updated({"rx_antenna": None}), curve
        )
    if antenna.pattern == "isotropic":
        beam = {"antenna.pattern": "gaussian"}
        yield _scan(scenario, curve, key, finding + "isotropic", np.geomspace(0.5, 16, 6), **beam)
        return
    yield Trial(
        "the antenna pattern is left out", scenario.updated({"antenna": {"pattern": "isotropic"}}), curve
    )
    if antenna.pattern != "table":
        sizes = antenna.beamwidth_deg * np.geomspace(1 / 8, 8, 7)
        yield _scan(scenario, curve, key, f"{finding}{antenna.beamwidth_deg:g}°", sizes)


def _beam_tilt(scenario: Scenario, curve: Curve, _: Difference) -> Trials:
    for key, beam in (("antenna", "beam"), ("rx_antenna", "receiving beam")):
        stated = getattr(scenario, key).elevation_deg
        for tilt_deg in (-stated, 0) if stated else ():
            changed = scenario.updated({f"{key}.elevation_deg": tilt_deg})
            yield Trial(f"the {beam} is tilted by {tilt_deg:g}°, not {stated:g}°", changed, curve)


CAUSES = {
    "offset": Cause(
        _offset,
        "Check the source's normalisation: the field is 0 dB on boresight in free space. A height step too "
        "coarse for the beam also lowers it.",
    ),
    "sign": Cause(_sign, "Path loss is free-space loss minus the propagation factor."),
    "ten-log": Cause(_ten_log, "Take 20 log10 of a field, and 10 log10 of a power."),
    "spreading": Cause(
        _spreading,
        "A PE's field is two-dimensional: multiply it by √range once to get the propagation factor.",
    ),
    "range-unit": Cause(_range_unit, "Convert the ranges, or correct the heading of their column."),
    "curvature-twice": Cause(
        partial(_curvature, 1), "M already includes the curvature: use it over a flat Earth."
    ),
    "curvature-missing": Cause(
        partial(_curvature, -1), "Over a flat Earth, use M = N + 0.157 z in place of N."
    ),
    "polarization": Cause(
        _polarization, "On a conductor, the reflection coefficient is −1 if horizontal and +1 if vertical."
    ),
    "antenna-height": Cause(_antenna_height, "Check the heights' unit, and which grid point is read."),
    "frequency": Cause(_frequency, "Check the wavenumber, which is 2π × frequency / c."),
    "duct-height": Cause(_duct_height, "Compare your M profile with the scenario's."),
    "beamwidth": Cause(_beamwidth, "The beamwidth is the full width at half power."),
    "beam-tilt": Cause(_beam_tilt, "The tilt is positive upward."),
    "upper-boundary": Cause(
        None,
        "Raise the top of the grid and thicken its absorber, until the curve no longer changes.",
        top_reflections,
    ),
}
