"""How often the fit's interval holds the true duct, as Markdown.

python -m benchmarks.link_studies [--trials 100]
"""

import argparse
import zlib
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

import ductlab
from ductlab.validation.markdown import table
from pe_compare import references
from seapath.readers.curves import Curve
from seapath.results import path_loss_db

NOISE_DB, OFFSET_DB = 1.5, 4.0


@dataclass(frozen=True)
class Trial:
    """A reference curve, made into a measurement."""

    name: str
    points: int | None = None  # drawn at random; by default all of them
    correlation: float = 0.0  # of the noise at neighbouring points
    outliers: float = 0.0  # the share of the points that is up to 20 dB off

    def measurement(self, seed: int) -> Curve:
        # Trials that shared their noise would be lucky or unlucky together.
        random = np.random.default_rng([seed, zlib.crc32(repr(self).encode())])
        reference = references.table(self.name)
        kept = reference[np.sort(random.permutation(reference.size)[: self.points])]
        white_db = random.normal(0, NOISE_DB, kept.size)
        white_db[1:] *= np.sqrt(1 - self.correlation**2)
        noise_db = lfilter([1], [1, -self.correlation], white_db)
        noise_db += random.uniform(-20, 20, kept.size) * (random.random(kept.size) < self.outliers)
        loss_db = path_loss_db(references.scenario(self.name), kept["range_m"], kept["propagation_factor_db"])
        return Curve(self.name, kept["range_m"], loss_db + OFFSET_DB + noise_db, "path_loss")


TRIALS = [
    *(Trial(f"paper-{ghz}ghz-{duct_m}m") for ghz in (1.5, 4.5) for duct_m in (2, 10, 20)),
    Trial("paper-1.5ghz-10m", points=30),
    Trial("paper-1.5ghz-10m", correlation=0.9),
    Trial("paper-1.5ghz-10m", outliers=0.1),
]


def fits(trial: Trial, trials: int) -> dict[str, str]:
    scenario = references.scenario(trial.name)
    true_m = dict(scenario.atmosphere)["duct_height_m"]
    found = [ductlab.fit(scenario, trial.measurement(seed)) for seed in range(trials)]
    best_m, low_m, high_m, decided = (
        np.array([each[name].item() for each in found])
        for name in ("duct_height", "duct_height_low", "duct_height_high", "decided")
    )
    noise = [f"correlated {trial.correlation:g}"] * bool(trial.correlation)
    noise += [f"{100 * trial.outliers:g} % outliers"] * bool(trial.outliers)
    return {
        "Reference curve": trial.name,
        "Points": str(found[0].sizes["point"]),
        "Noise": ", ".join(noise) or "white",
        "Largest error (m)": f"{np.abs(best_m - true_m).max():.2f}",
        "Median interval (m)": f"{np.median(high_m - low_m):.2f}",
        "Holds the truth (%)": f"{100 * np.mean((low_m <= true_m) & (true_m <= high_m)):.0f}",
        "Decided (%)": f"{100 * decided.mean():.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    trials = parser.parse_args().trials
    print(table([fits(trial, trials) for trial in TRIALS]))


if __name__ == "__main__":
    main()
