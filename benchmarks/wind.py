"""The PE against the modes over a rough sea, on seeded links, as Markdown: `python -m benchmarks.wind`."""

import argparse

import numpy as np

from ductlab.validation.markdown import table
from pe_compare import modes, pe, references
from seapath import Scenario, rough_sea

#: A weaker field is under the scatter of the sea and the air, which both solvers leave out.
WEAKEST_DB = -60.0
#: A link's difference is this quantile over its ranges.
QUANTILE = 0.8


def windy_link(seed: int) -> Scenario:
    random = np.random.default_rng(seed)

    def spread(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    stop_km = spread(8, 100)
    return Scenario.from_dict(
        {
            "link": {
                "frequency_ghz": spread(0.5, 30),
                "tx_height_m": spread(2, 50),
                "rx_height_m": spread(2, 50),
                "polarization": str(random.choice(["horizontal", "vertical"])),
            },
            "range": {"start_km": stop_km / 4, "stop_km": stop_km, "step_m": 10 * stop_km},
            "antenna": {"beamwidth_deg": spread(1, 10)},
            "atmosphere": {"duct_height_m": max(0, random.uniform(-5, 30))},
            "sea": {
                "kind": str(random.choice(["water", "water", "conductor"])),
                "wind_speed_m_s": random.uniform(3, 30),
            },
        }
    )


def difference_db(scenario: Scenario) -> float:
    """Away from nulls. NaN if there is no range at which both have an answer."""
    referee, marched = (solver.solve(scenario)["propagation_factor"].values for solver in (modes, pe))
    counted = references.away_from_nulls(scenario.range.ranges_m, referee) & (referee > WEAKEST_DB)
    apart_db = np.abs(marched - referee)[counted & np.isfinite(marched)]
    return float(np.quantile(apart_db, QUANTILE)) if apart_db.size else np.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(1000, 1200), metavar=("FIRST", "STOP"))
    by_note: dict[str, list[float]] = {}
    for link in map(windy_link, range(*parser.parse_args().seeds)):
        if not rough_sea.is_under_crests(link) and np.isfinite(apart_db := difference_db(link)):
            by_note.setdefault(" ".join(rough_sea.doubts(link)) or "None", []).append(apart_db)
    shares = {"Median (dB)": 0.5, "90th percentile (dB)": 0.9, "Worst (dB)": 1.0}
    print(
        table(
            {"Note": note, "Links": str(len(found))}
            | {name: f"{np.quantile(found, share):.2f}" for name, share in shares.items()}
            for note, found in sorted(by_note.items(), key=lambda item: np.median(item[1]))
        )
    )


if __name__ == "__main__":
    main()
