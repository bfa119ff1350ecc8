import json
import os
import subprocess
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def checkout():
    return Path(__file__).resolve().parents[3]


@pytest.fixture
def command():
    """Runs the C++ program, which knows nothing of Python."""
    def run(*words, status=0):
        done = subprocess.run([os.environ["EDAS_PROGRAM"], *map(str, words)], text=True,
                              capture_output=True)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def by_command(command):
    """The folder that the C++ program writes for an experiment."""
    def run(experiment):
        Path("reference.json").write_text(json.dumps(
            {key: value for key, value in experiment.items() if value is not None}))
        command("run", "reference.json", "-o", "reference", "--force")
        return Path("reference")

    return run


@pytest.fixture
def small():
    return {"trials": 20, "rounds": 200, "graph": {"type": "ring", "nodes": 6},
            "problem": {"type": "quadratic"}, "stepsize": 0.05,
            "algorithms": ["edas", "dsgd", "sgd"]}
