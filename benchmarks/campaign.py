"""The campaign study on synthetic campaigns: python -m benchmarks.campaign [PART…] [--seed N] [--each N]

The parts are ducts, models, intervals and month. The signals come from `reference/campaigns.py`.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import CubicSpline

import ductlab
from benchmarks.machine import machine
from benchmarks.reference import campaigns
from benchmarks.timing import march_seconds
from ductlab.studies.campaign.scores import Errors
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.results import notes_of

#: GHz, km, the transmitter's height and the receivers'.
LINKS = ((9.4, 35, 5, (4, 10, 20)), (5.8, 55, 15, (6, 14, 25)), (3.0, 50, 20, (8, 15, 30)))
HOURS, MONTH_HOURS, NOISE_DB = 240, 720, 1.0


@dataclass(frozen=True)
class Case:
    per_hour: int = 1
    calibrated: bool = False
    #: From none to 40 m with jumps, or else drifting about 13 m.
    wide: bool = False
    one_height: bool = False
    #: Of the noise, in hours.
    memory_h: float = 0.01
    #: The share of the samples that the receiver clips.
    clipped: float = 0.0
    #: The standard deviation of each receiver's own constant error.
    gain_db: float = 0.0


CASES = {
    "One sample an hour, known offset": Case(calibrated=True),
    "One sample an hour": Case(),
    "One sample a minute": Case(per_hour=60),
    "Ducts of 0 to 40 m that jump": Case(wide=True),
    "Noise correlated over 6 hours": Case(per_hour=6, memory_h=6),
    "A fifth of the samples at the noise floor": Case(per_hour=6, wide=True, clipped=0.2),
    "Each receiver's gain off by 1 dB": Case(per_hour=6, gain_db=1),
    "One height, known offset": Case(per_hour=6, calibrated=True, wide=True, one_height=True),
    "One height": Case(per_hour=6, one_height=True),
}


def scenario(link: tuple) -> Scenario:
    return Scenario().updated({"link.frequency_ghz": link[0], "link.tx_height_m": link[2]}).at_range(link[1])


@cache
def log_linear(link: tuple) -> CubicSpline:
    """The loss at the receivers against the duct's height."""
    ducts_m = np.linspace(0, 40, 230)
    return CubicSpline(ducts_m, campaigns.log_linear_db(scenario(link), ducts_m, link[3]))


def log_linear_campaign(link: tuple, case: Case, random: np.random.Generator) -> tuple[xr.Dataset, Floats]:
    """The study's result, and the true duct in each hour."""
    minutes = np.arange(0, 60 * HOURS, 60 / case.per_hour)
    ducts_m = 13 + 5 * campaigns.wandering(random, HOURS + 1, 40)
    ducts_m = np.interp(minutes / 60, np.arange(HOURS + 1), ducts_m)
    if case.wide:
        fronts = np.cumsum(random.random(HOURS) < 1 / 30).repeat(case.per_hour)
        ducts_m += random.uniform(-13, 24, fronts[-1] + 1)[fronts]
    used = np.s_[1:2] if case.one_height else np.s_[:]
    ducts_m, heights_m = ducts_m.clip(0, 40), link[3][used]
    noise_db = [
        NOISE_DB * campaigns.wandering(random, minutes.size, case.memory_h * case.per_hour) for _ in heights_m
    ]
    loss_db = log_linear(link)(ducts_m)[:, used] + np.transpose(noise_db)
    loss_db += random.normal(0, case.gain_db, len(heights_m))
    offset_db = random.uniform(-15, 15)
    log = campaigns.log(
        minutes, loss_db.clip(max=np.quantile(loss_db, 1 - case.clipped)) + offset_db, heights_m
    )
    run = ductlab.campaign(scenario(link), log, offset_db=offset_db if case.calibrated else None)
    return run, np.median(ducts_m.reshape(HOURS, -1), axis=1)


def duct_shares(run: xr.Dataset, true_m: Floats) -> Floats:
    """The counts behind `duct_row`."""
    off_m = np.abs(run["fitted_duct_height"].values - true_m)
    held = (run["fitted_duct_height_low"].values <= true_m) & (
        true_m <= run["fitted_duct_height_high"].values
    )
    listed = (run["candidate_low"].values - 0.1 <= true_m[:, None]) & (
        true_m[:, None] <= run["candidate_high"].values + 0.1
    )
    counted = off_m <= 1, off_m > 2, np.isnan(off_m), held, listed.any(axis=1)
    warned = any(note.severity == "warning" for note in notes_of(run))
    return np.array([true_m.size, *map(np.count_nonzero, (*counted, (off_m > 2) & (not warned)))])


def duct_header() -> None:
    shares = "Within 1 m | Over 2 m off | Undecided | In the 90 % interval | Among the candidates"
    print(f"| Campaign | {shares} | Over 2 m off, with no warning |\n" + "| --- " * 7 + "|")


def duct_row(name: str, counts: list[Floats]) -> None:
    hours, near, far, blank, held, listed, unwarned = np.sum(counts, axis=0)
    shares = (
        (near, hours),
        (far, hours),
        (blank, hours),
        (held, hours - blank),
        (listed, blank),
        (unwarned, hours),
    )
    print(
        f"| {name} |",
        *(f"{100 * part / whole:.1f} % |" if whole else "– |" for part, whole in shares),
        flush=True,
    )
    each = np.array(counts)
    near, far = (each[:, 1:3] / each[:, :1]).T
    print(f"  worst campaign: {near.min():.1%} within 1 m, {far.max():.1%} over 2 m off", file=sys.stderr)


def ducts(random: np.random.Generator, each: int) -> None:
    duct_header()
    for name, case in CASES.items():
        duct_row(name, [duct_shares(*log_linear_campaign(link, case, random)) for link in LINKS * each])


def weather_campaign(
    link: tuple, model: str, hours: int, per_hour: int, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """The log, the weather and the true duct in each hour."""
    weather, minutes = campaigns.weather(random, hours + 1), np.arange(0, 60 * hours, 60 / per_hour)
    ducts_m, hourly_db = campaigns.from_weather(scenario(link), weather, model, link[3])

    def sampled(values: Floats) -> Floats:
        return np.interp(minutes / 60, np.arange(hours + 1), values)

    loss_db = np.transpose(list(map(sampled, hourly_db.T))) + random.uniform(-15, 15)
    log = campaigns.log(minutes, random.normal(loss_db, NOISE_DB), link[3])
    return log, weather, np.median(sampled(ducts_m).reshape(hours, -1), axis=1)


def models(random: np.random.Generator, each: int) -> None:
    verdicts, counts = Counter[str](), []
    for link in LINKS * each:
        for model in DUCT_MODELS:
            log, weather, true_m = weather_campaign(link, model, HOURS // 2, random.choice([1, 6]), random)
            run = ductlab.campaign(scenario(link), log, weather)
            best, first = run.attrs["best_model"], run["rank"].idxmin().item() == model
            verdicts[f"{'named' if best else 'cannot tell'}, {'first' if first else 'not first'}"] += 1
            verdicts["false clock warnings"] += "clocks-shifted" in [note.code for note in notes_of(run)]
            counts.append(duct_shares(run, true_m))
    print("The model that made the campaign:", dict(verdicts))
    duct_header()
    duct_row("Made from a model's own profiles, with the weather", counts)


def intervals(random: np.random.Generator, each: int) -> None:
    """Three receivers see one signal of 5 dB, and a model of it errs by 2 dB, half of that in common."""
    print("| Hours | Errors correlated over (h) | Bias | RMS error | Correlation |\n" + "| --- " * 5 + "|")
    truth = np.array([0, 2, 5 / np.hypot(5, 2)])
    for hours, memory_h in ((720, 0.01), (720, 6), (720, 24), (168, 6), (168, 24)):
        held = []
        for _ in range(300 * each):
            modelled_db = 5 * campaigns.wandering(random, hours, 24)[:, None] + np.zeros(3)
            shared, *own = (campaigns.wandering(random, hours, memory_h) for _ in range(4))
            measured_db = modelled_db + np.sqrt(2) * (shared + np.array(own)).T
            errors = Errors(measured_db, np.zeros(measured_db.shape, bool), modelled_db[None], 0.0)
            _, low, high = errors.scores(0, np.ones(hours, bool)).T
            held.append((low <= truth) & (truth <= high))
        print(f"| {hours} | {memory_h:.0f} |", *(f"{100 * share:.0f} % |" for share in np.mean(held, axis=0)))


def month(random: np.random.Generator, each: int) -> None:
    """In a process of its own, from the files."""
    log, weather, _ = weather_campaign(LINKS[0], "coare", MONTH_HOURS, 60, random)
    with tempfile.TemporaryDirectory() as name:
        log.to_csv(Path(name, "log.csv"), index=False)
        weather.to_csv(Path(name, "weather.csv"), index=False)
        for files in (["log.csv"], ["log.csv", "weather.csv"]):
            paths = [str(Path(name, file)) for file in files]
            subprocess.run([sys.executable, "-m", "benchmarks.campaign", "--time", *paths], check=True)


def timed(paths: list[str]) -> None:
    start = time.process_time()
    ductlab.campaign(scenario(LINKS[0]), *paths)
    seconds, megabytes = (
        time.process_time() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )
    what = f"A month of minutes at three heights, {'with' if paths[1:] else 'without'} weather"
    print(f"{what}: {seconds:.1f} s of CPU, {seconds / march_seconds():.1f} marches, {megabytes:.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (ducts, models, intervals, month)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seed", type=int, default=200)
    parser.add_argument("--each", type=int, default=2, help="Campaigns of each kind on each link.")
    parser.add_argument("--time", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.time:
        timed(arguments.time)
    else:
        print(machine())
        for chosen in arguments.parts:
            parts[chosen](np.random.default_rng(arguments.seed), arguments.each)
