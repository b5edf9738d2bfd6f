"""The modes that rule far away: how fast each decays, how strongly the link excites it, and its shape."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from pe_compare.modes import mesh, poles
from pe_compare.modes.antennas import Antennas
from pe_compare.modes.medium import M_UNIT, StratifiedMedium
from pe_compare.modes.plan import COARSE, FINE
from pe_compare.modes.reflections import KinkReflections
from pe_compare.modes.slabs import HeightGainSolver
from seapath import Scenario, progress
from seapath.arrays import Complexes, Floats
from seapath.atmosphere.profile import STANDARD_GRADIENT

MODE_COUNT = 6
#: "Far away" is the last range, or this many times the radio horizon if that is farther.
FAR_IN_HORIZONS = 2.0
#: Kinks that reflect more faintly than this would only split each mode into a crowd of meaningless ones.
FAINTEST_REFLECTION = 1e-4
#: The air shapes a mode up to about this many Airy heights above where it is level.
FELT_AIRY_HEIGHTS = 5.0
#: A zero that moves by more than this share of a cell on a finer mesh belongs to the mesh, not to the air.
LARGEST_DRIFT = 0.05
#: In Airy offsets. A mode at its cut-off decays at less than this, and every mode of a bare Earth at more.
SLOW_LEAK = 0.5


@dataclass(frozen=True)
class Modes:
    """Mode n adds exp(log_amplitude[n] + i offset[n] x) to the field at the receiver."""

    medium: StratifiedMedium
    offset: Complexes
    log_amplitude: Complexes
    #: How far each offset moved when the mesh was refined.
    drift: Floats

    def log_fields(self, range_m: Floats) -> Complexes:
        """On (mode, range), relative to free space. Logarithms, since deep shadow underflows a float."""
        spreading = np.log(self.medium.free_space_field(range_m))
        return self.log_amplitude[:, None] + 1j * np.outer(self.offset, range_m) - spreading

    def with_more(self, other: "Modes", range_m: float) -> "Modes":
        """The strongest of both at a range, the strongest first."""
        offset = np.append(self.offset, other.offset)
        log_amplitude = np.append(self.log_amplitude, other.log_amplitude)
        order = np.argsort(offset.imag * range_m - log_amplitude.real)[:MODE_COUNT]
        return Modes(
            self.medium, offset[order], log_amplitude[order], np.append(self.drift, other.drift)[order]
        )

    def series(self, range_m: Floats) -> tuple[Complexes, Floats]:
        """The log of the modes' sum, and its relative error. The weakest mode stands for those left out."""
        logs = self.log_fields(range_m)
        total = logsumexp(logs, axis=0)
        share = np.exp((logs - total).real)
        return total, share[-1] + self.drift @ share * range_m

    @property
    def trapped(self) -> np.ndarray:
        """Whether M, going up, falls through the mode's level, and the barrier there holds the mode in."""
        profile = self.medium.profile
        level = self.medium.offset_of(profile.m_units(profile.monotonic_bases_m))[:, None]
        least_above = np.minimum.accumulate(level[::-1])[::-1]
        barrier = self.offset.real - least_above
        held = self.offset.imag < np.maximum(barrier, SLOW_LEAK * self.medium.airy_offset)
        return np.asarray(((level > self.offset.real) & (barrier > 0) & held).any(axis=0))

    def shapes(self, height_m: Floats) -> Floats:
        """Magnitudes on (mode, height), each with a peak of 1."""
        logs = _log_shapes(self.medium, self.offset, height_m).real.T
        return np.exp(logs - logs.max(axis=1, keepdims=True))


def far_range_m(scenario: Scenario) -> float:
    return max(scenario.range.stop_km * 1000, FAR_IN_HORIZONS * scenario.link.horizon_m)


def search(scenario: Scenario) -> poles.ZeroSearchGrid:
    antennas = Antennas.of(scenario)
    top_m, medium = antennas.top_m, _modal_medium(antennas, far_range_m(scenario))
    in_ducts = medium.m_units_up_to(medium.highest_duct_m)
    # A mode whose level is above every M up to the antennas reaches them only by tunnelling.
    greatest = min(in_ducts.max(), medium.m_units_up_to(top_m).max())
    return poles.ZeroSearchGrid(medium, COARSE.step, in_ducts.min(), greatest)


def _modal_medium(antennas: Antennas, far_m: float) -> StratifiedMedium:
    """The air that level waves cross and return from by `far_m`, and every duct that can hold them.

    A higher kink returns a single reflection, which is a sum of many modes that mean nothing one by one.
    """
    medium, top_m = antennas.medium, antennas.top_m
    profile, link = medium.profile, medium.surface.link
    climb_m = M_UNIT * STANDARD_GRADIENT * (far_m / 2) ** 2 / 2 + FELT_AIRY_HEIGHTS * medium.airy_height_m
    highest_kink_m = KinkReflections.within(antennas, far_m, FAINTEST_REFLECTION).medium.profile.bases_m[-1]
    turns = profile.monotonic_bases_m
    holding = turns[profile.m_units(turns) <= profile.m_units([link.tx_height_m, link.rx_height_m]).max()]
    return medium.open_above(max(min(top_m + climb_m, highest_kink_m), holding.max(initial=0.0)))


def leading_modes(scenario: Scenario) -> Modes:
    """The strongest modes far away, the strongest first."""
    grid, far_m = search(scenario), far_range_m(scenario)
    antennas = replace(Antennas.of(scenario), medium=grid.medium)
    coarse, fine = (poles.Wronskian(grid.medium, each.step, grid.cell) for each in (COARSE, FINE))
    modes = Modes(grid.medium, np.empty(0, dtype=complex), np.empty(0, dtype=complex), np.empty(0))
    for strip in range(grid.strips):
        with progress.stage(strip, grid.strips):
            rough = coarse.polished(grid.guesses(coarse, strip))
            rough = rough[np.isfinite(rough)]
            zeros = fine.polished(rough)
            drift = np.abs(zeros - rough)
            stable = drift < LARGEST_DRIFT * grid.cell
            zeros, drift = zeros[stable], drift[stable]
            new = poles.are_new(zeros, modes.offset, grid.cell)
            if new.any():
                found = Modes(
                    grid.medium, zeros[new], _log_amplitudes(antennas, fine, zeros[new]), drift[new]
                )
                modes = modes.with_more(found, far_m)
        # Where the mesh makes zeros of its own, it hides all that decay faster.
        masked = np.count_nonzero(~stable) > MODE_COUNT
        complete = modes.offset.size == MODE_COUNT and modes.offset.imag.max() + 1 / far_m < grid.foot(
            strip + 1
        )
        if masked or complete:
            break
    return modes


def _log_amplitudes(antennas: Antennas, wronskian: poles.Wronskian, offset: Complexes) -> Complexes:
    """i times the residue of the Green's function, u(tx) v(rx) / W′, where v is a multiple of u."""
    medium = wronskian.medium
    least = float((offset.real - offset.imag).min())
    source_m, strengths = antennas.tx.points(antennas.tx.count(least), least)
    rx_m, rx_weights = antennas.rx_points(least, oversampling=1)
    shapes = _log_shapes(medium, offset, np.append(source_m, rx_m))
    excited = logsumexp(shapes[: source_m.size], b=strengths[:, None], axis=0)
    received = logsumexp(shapes[source_m.size :], b=rx_weights.T.toarray(), axis=0)
    _, v_over_u = _joined(medium, wronskian.heights, offset, np.zeros(1, dtype=int))
    return 0.5j * math.pi + excited + received + v_over_u - wronskian.log_derivative_at_zero(offset)


def _log_shapes(medium: StratifiedMedium, offset: Complexes, height_m: Floats) -> Complexes:
    """log u on (height, mode)."""
    heights = mesh.heights(medium, height_m, FINE.step)
    return _joined(medium, heights, offset, np.searchsorted(heights.real, height_m))[0]


def _joined(
    medium: StratifiedMedium, heights: Complexes, offset: Complexes, nodes: np.ndarray
) -> tuple[Complexes, Complexes]:
    """log u at some nodes, and log(v/u).

    A solution is accurate only while it grows, so u serves up to the mode's peak and v above it.
    """
    # One node of the tail is included, since a mesh may have no other above the sea, where u can be 0.
    highest = int(np.count_nonzero(heights.imag == 0))
    solver = HeightGainSolver(medium, heights, 0, highest)
    shape = np.empty((nodes.size, offset.size), dtype=complex)
    ratio = np.empty(offset.size, dtype=complex)
    for part in solver.batches(offset.size):
        progress.report(0)  # Only a chance to cancel.
        u, v = (
            np.log(wave.value[: highest + 1] + np.finfo(float).tiny) + wave.growth[: highest + 1]
            for wave in (solver.regular(offset[part]), solver.outgoing(offset[part]))
        )
        peak = np.argmax((u + v).real, axis=0)
        ratio[part] = (v - u)[peak, np.arange(peak.size)]
        shape[:, part] = np.where(nodes[:, None] <= peak, u[nodes], v[nodes] - ratio[part])
    return shape, ratio
