"""Run as a script with the package of commit 85d999b, it wrote the folders in `python`."""
import contextlib
import itertools
import shutil
from pathlib import Path

import edas
import numpy as np
import pandas as pd


def experiment(interrupt_at=None):
    calls = itertools.count()

    def gradient(x, agents, rng):
        if next(calls) == interrupt_at:
            raise KeyboardInterrupt
        return x - agents[:, None] + rng.standard_normal(x.shape)

    towns = ["Oslo", "Bergen", "Tromsø"]
    edges = pd.DataFrame({"from": towns[:2], "to": towns[1:], "km": [300, 1200]})
    weights = pd.DataFrame((np.ones((3, 3)) + np.eye(3)) / 4, towns, towns)
    return {"trials": 3, "rounds": 40, "record": {"every": 20}, "stepsize": 0.1,
            "problem": edas.Problem(gradient, 1, [1]), "algorithms": ["edas"],
            "sweep": {"graph": [edges, weights]}}


if __name__ == "__main__":
    folder = Path(__file__).parent / "python"
    edas.run(experiment(), output=folder / "finished")
    (folder / "finished/report.html").unlink()
    shutil.rmtree(folder / "finished/figures")
    with contextlib.suppress(KeyboardInterrupt):
        edas.run(experiment(interrupt_at=25), output=folder / "unfinished", threads=1)
