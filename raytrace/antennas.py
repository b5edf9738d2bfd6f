"""Antennas at equal heights."""

from seapath.atmosphere.profile import Profile


def separated_rx_m(profile: Profile, tx_m: float, rx_m: float, least_m: float) -> float:
    """The receiver's height, moved to `least_m` from the transmitter's if it is closer.

    That makes the level ray of uniform air, or of a minimum of M, an ordinary direct ray.
    """
    if abs(rx_m - tx_m) >= least_m:
        return rx_m
    uniform_beneath = profile.gradient(tx_m - least_m) == 0
    return tx_m - least_m if uniform_beneath else tx_m + least_m
