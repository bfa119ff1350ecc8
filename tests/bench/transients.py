#!/usr/bin/python3
"""Holds estimated times, their intervals and bands against the exact method, over many seeds."""
import argparse
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from scipy.stats import t as student

Json = dict[str, Any]


def setting(graph: str, nodes: int, problem: Json, algorithms: list[str], rounds: int,
            scale: float = 20, offset: float = 200) -> Json:
    return {"graph": {"type": graph, "nodes": nodes}, "problem": problem, "rounds": rounds,
            "stepsize": {"type": "diminishing", "scale": scale, "offset": offset},
            "algorithms": [*algorithms, "sgd"]}


def quadratic(nodes: int, noise: float, spread: float) -> Json:
    """The centres are listed, so that every seed has the same problem."""
    centers = [1 + spread * math.cos(2 * math.pi * agent / nodes) for agent in range(nodes)]
    return {"type": "quadratic", "noise": noise, "centers": centers}


NEAR_SHARP = {"type": "near_sharp"}
SETTINGS = {
    "near-sharp ring 10": setting("ring", 10, NEAR_SHARP, ["edas", "dsgt"], 5000),
    "near-sharp ring 20": setting("ring", 20, NEAR_SHARP, ["edas", "dsgt"], 30000),
    "near-sharp ring 20, short": setting("ring", 20, NEAR_SHARP, ["edas"], 11000),
    "near-sharp grid 16": setting("grid", 16, NEAR_SHARP, ["edas", "dsgt"], 6000),
    "near-sharp grid 25": setting("grid", 25, NEAR_SHARP, ["edas", "dsgt"], 15000),
    "noisy ring 10": setting("ring", 10, quadratic(10, 1, 0.3), ["dsgd"], 6000),
    "noisy grid 16": setting("grid", 16, quadratic(16, 1, 0.3), ["dsgd"], 3000),
    "steep ring 20": setting("ring", 20, quadratic(20, 1e-3, 1), ["edas", "dsgt"], 12000, 3, 10),
    "steep ring 30": setting("ring", 30, quadratic(30, 0.02, 1), ["edas", "dsgt"], 6000, 6, 200),
    "steep grid 49": setting("grid", 49, quadratic(49, 1e-3, 1), ["edas", "dsgt"], 6000, 3, 10),
}


def run(edas: Path, experiment: Json) -> list[Json]:
    """Each case's results by algorithm."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "experiment.json").write_text(json.dumps(experiment))
        subprocess.run([edas, "run", folder / "experiment.json", "-o", folder / "out"],
                       check=True, capture_output=True)
        summary = json.loads((folder / "out/summary.json").read_text())
    return [case["algorithms"] for case in summary["cases"]]


def root_mean_square(times: list[int | None], exact: int) -> float:
    """A time that was not reached counts as an error of 100%."""
    return math.sqrt(statistics.fmean(((time or 0) / exact - 1) ** 2 for time in times))


def score(results: list[Json], exact: int) -> str:
    intervals = [result["transient_time_interval"] or [None, None] for result in results]
    bounds = [(low or math.inf, high or math.inf) for low, high in intervals]
    covered = statistics.fmean(low <= exact <= high for low, high in bounds)
    width = statistics.median(high / low if high < math.inf else high for low, high in bounds)
    error = root_mean_square([result["transient_time"] for result in results], exact)
    first = root_mean_square([result["first_crossing"] for result in results], exact)
    return f"{error:.1%} | {covered:.0%} | {width:.2f} | {first:.0%}"


def print_few_trials(edas: Path, seeds: list[int]) -> None:
    """On an error in one dimension, which is as skewed as noise alone makes one."""
    gradient_seconds, band_round = 0.01, 399
    base = setting("ring", 8, quadratic(8, 1, 0.5), ["edas"], band_round, 2, 20)
    rounds = [*range(1, 400), *range(400, 2000, 10)]
    exact = run(edas, base | {"method": "exact", "sweep": {"rounds": rounds}})
    errors = {k: case["edas"]["final_error"] for k, case in zip(rounds, exact)}
    timed = {key: value for key, value in base.items() if key != "rounds"} | {
        "seconds": 60, "clock": {"compute": gradient_seconds}}
    print("\n| Trials | The band covers | Level | Median error of its seconds | Interval covers |")
    for trials in (3, 16, 100):
        sampled = {"trials": trials, "sweep": {"seed": seeds}}
        ends = [case["edas"] for case in run(edas, base | sampled)]
        band = statistics.fmean(abs(end["final_error"] - errors[band_round])
                                <= student.ppf(0.975, trials - 1) * end["final_error_se"]
                                for end in ends)
        cases = run(edas, timed | sampled)
        # The first lies just past the bend where noise takes over, and the second far beyond it.
        for level in (1e-3, 1e-4):
            seconds = gradient_seconds * next(k for k, error in errors.items() if error <= level)
            found = [entry for case in cases for entry in case["edas"]["time_to_error"]
                     if entry["error"] == level]
            late = statistics.median(entry["seconds"] for entry in found) / seconds - 1
            covers = sum(entry["interval"][0] <= seconds <= (entry["interval"][1] or math.inf)
                         for entry in found) / len(cases)
            print(f"| {trials} | {band:.0%} | {level:g} | {late:+.0%} | {covers:.0%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edas", type=Path, default=Path(__file__).parents[2] / "build/edas")
    parser.add_argument("--seeds", type=int, default=100)
    arguments = parser.parse_args()
    seeds = list(range(1, arguments.seeds + 1))
    print("| Setting | Algorithm | Exact | Trials | RMS error | Covers | High/low "
          "| First crossing's RMS error |")
    for name, experiment in SETTINGS.items():
        exact = run(arguments.edas, experiment | {"method": "exact", "record": {"every": 1}})[0]
        for trials in (16, 100):
            cases = run(arguments.edas, experiment | {"trials": trials, "sweep": {"seed": seeds}})
            for label in experiment["algorithms"][:-1]:
                time = exact[label]["transient_time"]
                scores = score([case[label] for case in cases], time)
                print(f"| {name} | {label} | {time} | {trials} | {scores} |", flush=True)
    print_few_trials(arguments.edas, list(range(1, 3 * arguments.seeds + 1)))


if __name__ == "__main__":
    main()
