"""Wrote networks.jsonl with the program of commit 85d999b. Never run it with a later one.

usage: make.py PROGRAM

Each line is a random experiment with a clock or a graph that changes, and how it ended.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

DIRECTED = ["sgp", "push_pull", "gradient_push", "asy_sonata", "push_diging", "saddopt"]
EVERY_RULE = {
    "type": "recurrence",
    "start": ["S = 0"],
    "step": [
        "S += x",
        "y = R(x - alpha*grad(x))",
        "x = W(y) + (W(S) - S)/(k + 100) + (neighbours(y) - degree*y)/1000",
    ],
}
UNDIRECTED = [
    "dsgd",
    "edas",
    "edas_robust",
    "edas_robust",
    "dsgt",
    "dsmt",
    "aug_dgm",
    "dlm",
    "choco",
    {"type": "led", "local_steps": 2},
    EVERY_RULE,
]
COLUMNS = ["error", "consensus", "iterations", "messages", "gradients"]


def some(draw, chance, **choices):
    return {key: draw.choice(values) for key, values in choices.items() if draw.random() < chance}


def graph(draw, kind):
    nodes = draw.randint(3, 8)
    if kind == "one_peer":
        return {"type": kind, "nodes": nodes}
    if kind == "sequence":
        return {
            "type": kind,
            "graphs": [
                {"type": "ring", "nodes": nodes},
                {"type": "star", "nodes": nodes},
                {"type": "edges", "nodes": nodes, "edges": [[0, 1]]},
            ],
        }
    family = (
        "directed_ring" if "directed" in kind else draw.choice(["ring", "path", "star", "complete"])
    )
    links = {"sample": {"type": "links", "probability": draw.choice([0.2, 0.7])}}
    sample = links if "links" in kind else {"sample": kind} if kind == "matching" else {}
    return {"type": family, "nodes": nodes} | sample


def durations(mean):
    return [
        mean,
        {"type": "exponential", "mean": mean},
        {"type": "lognormal", "median": mean, "sigma": 0.6},
        {"type": "uniform", "min": mean / 2, "max": 2 * mean},
    ]


def with_clock(draw, patience):
    outages = [
        [{"agent": 1, "from_seconds": 0.2, "until_seconds": 0.4}],
        [{"link": [0, 1], "from_seconds": 0.3}],
    ]
    network = some(
        draw,
        0.25,
        outages=outages,
        **{patience + "_seconds": [0.004, 0.1]},
        loss=[0.1, 0.4, {"type": "burst", "rate": 0.2, "length_seconds": 0.1}],
        links=[[{"link": [0, 1], "latency": one, "loss": 0.5}] for one in durations(0.1)],
    )
    clock = {
        "compute": draw.choice(durations(0.02)),
        "latency": draw.choice([0, *durations(0.01), *durations(0.2)]),
    }
    return {
        "seconds": draw.choice([0.7, 1.77]),
        "network": network,
        "clock": clock | some(draw, 0.4, speed=[{"0": 0.2}, {"0": 3}], bandwidth=[1e6]),
    }


def in_rounds(draw, patience):
    outages = [[{"agent": 1, "from": 7, "until": 15}], [{"link": [0, 1], "from": 9}]]
    return {
        "rounds": 40,
        "network": some(
            draw,
            draw.choice([0, 0.4]),
            delay=[1, 11, {"type": "uniform", "max": 4}],
            activity=[0.7],
            outages=outages,
            loss=[0.3, {"type": "burst", "rate": 0.2, "length": 3}],
            period=[{"0": 3}],
            **{patience: [1, 3]},
        ),
    }


def experiment(seed):
    draw = random.Random(seed)
    kind = draw.choice(
        ["fixed"] * 4 + ["directed", "one_peer", "sequence", "links", "directed links", "matching"]
    )
    policy = draw.choice(["wait", "stale"])
    timed = kind in ("fixed", "directed") or draw.random() < 0.3
    time = (with_clock if timed else in_rounds)(draw, "timeout" if policy == "wait" else "expiry")
    time["network"]["policy"] = policy
    dimension = draw.choice([1, 1, 3, 17, 600])
    return time | {
        "seed": seed,
        "trials": draw.choice([1, 11]) if dimension < 16 else 1,
        "graph": graph(draw, kind),
        "problem": {"type": "quadratic", "dimension": dimension},
        "initial": 1,
        "stepsize": {"type": "diminishing", "scale": 1, "offset": 50},
        "algorithms": [draw.choice(DIRECTED if "directed" in kind else DIRECTED + 2 * UNDIRECTED)],
    }


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        open(Path(__file__).with_name("networks.jsonl"), "w") as out,
    ):
        for seed in range(1, 301):
            drawn = experiment(seed)
            Path(folder, "e.json").write_text(json.dumps(drawn))
            subprocess.run(
                [sys.argv[1], "run", "e.json", "-o", "r", "--force"],
                cwd=folder,
                check=True,
                capture_output=True,
            )
            with open(Path(folder, "r/curves.csv")) as curves:
                last = list(csv.DictReader(curves))[-1]
            end = {name: float(last[name]) for name in COLUMNS}
            print(json.dumps({"experiment": drawn, "end": end}, separators=(",", ":")), file=out)


if __name__ == "__main__":
    main()
