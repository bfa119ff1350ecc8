#!/usr/bin/python3
"""ASY-SONATA on configs/network/rival.json in NumPy, with its running sum sent late and early.

In edas an agent sends and then combines, so the sum that it makes leaves when it next wakes. Its
authors let the sum leave at once. Here that is the next round, whether or not the agent is awake.
"""
import json
from pathlib import Path
from typing import Any

import numpy as np

EXPERIMENT = json.loads((Path(__file__).parents[2] / "configs/network/rival.json").read_text())
AGENTS, TRIALS = EXPERIMENT["graph"]["nodes"], EXPERIMENT["trials"]
NETWORK = EXPERIMENT["network"]
SLOTS = NETWORK["delay"]["max"] + 1
STEPSIZES = np.array(EXPERIMENT["sweep"]["stepsize.value"])
LINKS = (2, TRIALS, AGENTS)  # from the left and from the right


def from_neighbours(values: Any) -> Any:
    return np.stack([np.roll(values, side, axis=1) for side in (1, -1)])


class Links:
    """The newest value that each link has delivered, for every stepsize."""

    def __init__(self) -> None:
        self.values = np.zeros((SLOTS, *LINKS, len(STEPSIZES)))
        self.sent = np.full((SLOTS, *LINKS), -1)
        self.held = np.zeros((*LINKS, len(STEPSIZES)))
        self.held_since = np.full(LINKS, -1)

    def carry(self, k: int, values: Any, sends: Any, delay: Any, survives: Any) -> None:
        links = np.nonzero(from_neighbours(sends) & survives)
        place = ((k + delay[links]) % SLOTS, *links)
        self.values[place], self.sent[place] = from_neighbours(values)[links], k
        newer = self.sent[k % SLOTS] > self.held_since
        self.held[newer] = self.values[k % SLOTS][newer]
        self.held_since[newer] = self.sent[k % SLOTS][newer]


def final_errors(noise: float, rounds: int, early: bool) -> Any:
    """By trial and stepsize."""
    rng = np.random.default_rng(1)
    eigenvalues = np.sort(0.5 + 0.5 * np.cos(2 * np.pi * np.arange(AGENTS) / AGENTS))
    centers = (eigenvalues * np.sqrt(np.arange(1, AGENTS + 1)))[:, None]

    def gradient(x: Any) -> Any:
        return np.sqrt(AGENTS) * (x - centers) + noise * rng.standard_normal((TRIALS, AGENTS, 1))

    x = np.zeros((TRIALS, AGENTS, len(STEPSIZES)))
    g = z = gradient(x)
    total = taken = np.zeros_like(x)
    points, sums = Links(), Links()
    was_awake = np.zeros((TRIALS, AGENTS), bool)
    for k in range(rounds):
        awake = rng.random((TRIALS, AGENTS)) < NETWORK["activity"]
        fates = rng.integers(SLOTS, size=LINKS), rng.random(LINKS) >= NETWORK["loss"]
        v = x - STEPSIZES * z
        points.carry(k, v, awake, *fates)
        sums.carry(k, total, was_awake if early else awake, *fates)
        next_x = (v + np.where(points.held_since[..., None] < 0, v, points.held).sum(axis=0)) / 3
        next_g, heard = gradient(next_x), sums.held.sum(axis=0)
        next_z = (z + heard - taken + next_g - g) / 3
        x, g, z, taken, total = (np.where(awake[..., None], new, old) for new, old in (
            (next_x, x), (next_g, g), (next_z, z), (heard, taken), (total + next_z, total)))
        was_awake = awake
    return ((x - centers.mean()) ** 2).mean(axis=1)


def main() -> None:
    for noise, rounds in EXPERIMENT["sweep"]["problem.noise,rounds"]:
        for early in (False, True):
            with np.errstate(all="ignore"):
                errors = final_errors(noise, rounds, early)
                best = np.nanargmin(errors.mean(axis=0))
            spread = errors[:, best].std(ddof=1) / np.sqrt(TRIALS)
            print(f"noise {noise}, {'early' if early else 'late'}: {errors[:, best].mean():.2g} "
                  f"+- {spread:.1g} at {STEPSIZES[best]}")


if __name__ == "__main__":
    main()
