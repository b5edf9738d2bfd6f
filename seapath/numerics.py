"""The tables that steer a solver and say nothing about the path."""

from seapath.schema.fields import Count, Number, Section, option, quantity


class PeSettings(Section):
    range_step_m: Number | None = quantity(
        None, 0.1, 5000, "m", "PE range step", "Leave empty to have it chosen for you."
    )
    height_step_m: Number | None = quantity(
        None, 0.001, 50, "m", "PE height step", "Leave empty to have it chosen for you."
    )
    max_height_m: Number | None = quantity(
        None, 1, 20_000, "m", "PE domain height", "Where the absorbing layer begins. Empty for automatic."
    )
    full_accuracy: bool = option(
        False, "Full PE accuracy", "Never reduce the grid to save time. A hard link can then take hours."
    )
    two_way: bool = option(False, "Two-way PE", "Add the waves that terrain scatters backward.")
    two_way_tolerance: Number = quantity(
        1e-3,
        1e-6,
        0.5,
        "",
        "Two-way tolerance",
        "Stop when a pass changes the field by less than this fraction.",
    )


class ShootingSettings(Section):
    """The defaults are those of the paper's Section 2, which does not state its limit on attempts."""

    layer_growth: Number = quantity(
        1e-5, 1e-6, 1e-2, "", "Layer growth s", "Boundary i of the layers lies at exp(s i) − 1 metres."
    )
    fan_step_deg: Number = quantity(
        1e-3, 1e-4, 0.1, "°", "Fan spacing", "The angle between the first rays that are launched."
    )
    tolerance_m: Number = quantity(
        0.01, 1e-5, 10, "m", "Height tolerance", "A ray this close to the receiver has arrived."
    )
    max_attempts: Count = quantity(20, 1, 60, "", "Bisection steps", "The most that are tried for each ray.")
    tube_deg: Number = quantity(
        1e-5, 1e-9, 1e-2, "°", "Ray tube width", "The angle between the two rays that give the spreading."
    )
    ceiling_m: Number = quantity(100.0, 1, 5000, "m", "Ceiling", "A ray that climbs past this is dropped.")
    solution_step_m: Number = quantity(
        100.0, 10, 10_000, "m", "Search spacing", "Rays are found at this spacing, and interpolated between."
    )
