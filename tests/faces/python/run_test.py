import importlib
import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import edas
import numpy as np
import pandas as pd
import pytest


def exact_csv(path):
    return pd.read_csv(path, dtype=str).apply(
        lambda column: column if column.name == "algorithm" else column.map(float))


def test_the_numbers_are_those_of_the_command(small, by_command):
    small |= {"metrics": ["loss"], "sweep": {"network.loss": [0, 0.2]}}
    folder = by_command(small)
    results = edas.run(small)
    pd.testing.assert_frame_equal(results.curves, exact_csv(folder / "curves.csv"),
                                  check_dtype=False, check_exact=True)
    summary = json.loads((folder / "summary.json").read_text())
    assert results.summary | {"timing": None} == summary | {"timing": None}
    assert sorted(os.listdir()) == ["reference", "reference.json"]


def test_a_path_with_settings(checkout):
    results = edas.run(checkout / "configs/quick_start.json", threads=np.int64(3),
                       set={"graph.nodes": np.int32(9), "rounds": 50, "algorithms": ("dsgt",)})
    assert results.summary["cases"][0]["graph"]["nodes"] == 9
    assert results.summary["timing"]["threads"] == 3
    assert list(results.table["algorithm"]) == ["dsgt"]
    as_words = edas.run(str(checkout / "configs/quick_start.json"),
                        set=["graph.nodes=9", "rounds=50", "algorithms=dsgt"])
    assert as_words.curves.equals(results.curves)


def test_a_mistake_has_the_message_of_the_command(small, command):
    small["graph"]["node"] = small["graph"].pop("nodes")
    Path("bad.json").write_text(json.dumps(small))
    message = command("check", "bad.json", status=2).stderr.strip()
    for action in (edas.run, edas.check):
        with pytest.raises(ValueError) as from_file:
            action("bad.json")
        assert from_file.type is edas.InputError
        assert f"error: {from_file.value}" == message
        with pytest.raises(edas.InputError) as from_dict:
            action(small)
        assert str(from_dict.value) == message.replace("error: bad.json, line 1", "experiment")


@pytest.mark.parametrize("change, words", [
    ({"stepsize": float("nan")}, "stepsize: nan is not a finite number"),
    ({"initial": np.array([1, np.inf])}, "initial.1: inf"),
    ({"algorithms": {"edas", "sgd"}}, "algorithms: edas cannot read a set"),
    ({"trials": 1j}, "trials: edas cannot read a complex"),
    ({"trials": True}, "trials"),
    ({"graph": "ring"}, "graph"),
    ({"graph": [[0.5, 0.5], [0.5, 0.5]]}, "graph"),
    ({"sweep": {"trials": 5}}, "sweep"),
    ({"sweep": {"trials,rounds": [[1, 2, 3]]}}, "trials,rounds"),
    ({"problem": {"type": "logistic", "data": 5}}, "problem.data"),
    ({"problem": {"type": "logistic", "data": ([[1, 2], [3]], [0, 1])}}, "rows of one length"),
    ({"problem": {"type": "logistic", "data": pd.DataFrame()}}, "empty"),
    ({"problem": {"type": "python", "name": "f", "dimension": 1}}, "edas.Problem"),
])
def test_what_cannot_be_read_is_named(small, change, words):
    with pytest.raises(edas.InputError, match=words):
        edas.run(small | change)


def test_wrong_arguments(small):
    for arguments, words in [({"threads": 0}, "threads"), ({"threads": 5000}, "too many"),
                             ({"resume": True}, "output"), ({"set": [1]}, "dict of dotted keys"),
                             ({"set": {"graph.node": 3}}, "set graph.node")]:
        with pytest.raises(edas.InputError, match=words):
            edas.run(small, **arguments)
    for experiment in (json.dumps(small), [small], None, ""):
        with pytest.raises(edas.InputError, match="give a dict"):
            edas.run(experiment)
    small["network"] = small
    with pytest.raises(edas.InputError, match="contains itself"):
        edas.run(small)


def test_warnings_point_at_the_caller(small):
    with pytest.warns(edas.ExperimentWarning, match="diverged") as caught:
        results = edas.run(small | {"stepsize": 30})
    assert {warning.filename for warning in caught} == {__file__}
    assert len(caught) == len(results.summary["cases"][0]["warnings"])


def test_check_describes_without_running(small, command):
    small["rounds"] = 2e9
    Path("long.json").write_text(json.dumps(small))
    description = edas.check(small)
    assert description == json.loads(command("check", "long.json", "--json").stdout)
    assert command("check", "long.json").stdout.splitlines()[2] in str(description)


@pytest.fixture
def with_arrays(small):
    rng = np.random.default_rng(1)
    return small | {"graph": np.full((3, 3), 1 / 3), "save": ["iterates"], "problem": {
        "type": "least_squares", "data": (rng.normal(size=(30, 4)), rng.normal(size=30))}}


def test_a_folder_runs_again_from_the_command_line(with_arrays, command):
    results = edas.run(with_arrays, output="first")
    curves = Path("first/curves.csv").read_bytes()
    shutil.move("first", "moved")
    command("run", "moved/experiment.json", "-o", "again")
    assert Path("again/curves.csv").read_bytes() == curves
    assert "already finished" in command("run", "moved/experiment.json", "-o", "moved",
                                         "--resume").stdout
    for _ in range(2):  # the first must leave its own inputs
        command("run", "moved/experiment.json", "-o", "moved", "--force")
        command("report", "moved")
        edas.run("moved/experiment.json", output="moved", force=True)
    loaded = edas.load("moved")
    assert loaded.curves.equals(results.curves)
    assert np.array_equal(loaded.iterates("dsgd"), results.iterates("dsgd"))
    assert loaded.report == Path("moved/report.html").read_text()


def test_a_folder_is_replaced_only_on_request(with_arrays, small):
    first = edas.run(with_arrays, output="out")
    with pytest.raises(edas.InputError, match="force=True, or choose another folder as output"):
        edas.run(small, output="out")
    assert edas.run(with_arrays, output="out", resume=True).summary == first.summary
    with_arrays["problem"]["data"][0][0, 0] += 1
    with pytest.raises(edas.InputError, match="content of inputs/problem.data.npy"):
        edas.run(with_arrays, output="out", resume=True)
    Path("out/inputs/mine.npy").write_text("mine")
    edas.run(small, output="out", force=True)
    assert os.listdir("out/inputs") == ["mine.npy"]
    assert json.loads(Path("out/experiment.json").read_text())["graph"]["type"] == "ring"


def test_an_experiment_file_of_the_users_is_never_replaced(small):
    Path("out").mkdir()
    Path("out/experiment.json").write_text(json.dumps(small))
    edas.run("out/experiment.json", output="out")
    with pytest.raises(edas.InputError, match="experiment.json is in the way"):
        edas.run(small, output="out", force=True)
    assert Path("out/experiment.json").read_text() == json.dumps(small)


def test_a_method_comes_from_a_file_with_an_array_as_its_parameter(tmp_path):
    method = tmp_path / "scaled.json"
    method.write_text('{"type": "recurrence", "step": ["x = W(x - b*alpha*grad(x))"]}')
    results = edas.run({
        "rounds": 1, "initial": 1, "stepsize": 0.1,
        "graph": {"type": "complete", "nodes": 2, "weights": "metropolis"},
        "problem": {"type": "quadratic", "noise": 0, "centers": [0, 0]},
        "algorithms": [{"file": method, "parameters": {"b": np.array([1, 3])}}]})
    last = results.curves.iloc[-1]
    assert (last["algorithm"], last["error"]) == ("scaled", pytest.approx(0.8**2))


def test_folders_of_every_release_load(checkout):
    folders = sorted(checkout.glob("tests/release/*/finished/*"))
    assert len(folders) >= 10
    for folder in folders:
        results = edas.load(folder)
        stored = [float(cell) for cell in pd.read_csv(folder / "curves.csv", dtype=str)["error"]]
        assert np.array_equal(results.curves["error"], stored, equal_nan=True)
        assert len(results.table) == sum(len(c["algorithms"]) for c in results.summary["cases"])
        assert results.plot().get_lines()
        sys.modules["matplotlib.pyplot"].close()


@pytest.mark.parametrize("state", ["finished", "unfinished"])
def test_a_run_of_0_5_0_on_data_frames_is_resumed(checkout, state):
    stored = checkout / "tests/release/0.5.0"
    shutil.copytree(stored / "python" / state, "out")
    experiment = runpy.run_path(stored / "from_python.py")["experiment"]()
    expected = edas.load(stored / "python/finished").curves["error"]
    for results in (edas.run(experiment, output="out", resume=True), edas.run(experiment)):
        np.testing.assert_allclose(results.curves["error"], expected, rtol=1e-6)


def test_a_damaged_folder_is_refused(small):
    with pytest.raises(edas.InputError, match="has no summary.json"):
        edas.load("absent")
    edas.run(small, output="out")
    lines = Path("out/curves.csv").read_text().splitlines(keepends=True)
    Path("out/curves.csv").write_text("".join(lines[:-5]))
    with pytest.raises(edas.InputError, match="curves.csv"):
        edas.load("out")


def test_signal_handlers_are_left_alone(small):
    def caught():
        return [line for line in Path("/proc/self/status").read_text().splitlines()
                if line.startswith(("SigIgn", "SigCgt"))]

    def gradient(x, agents, rng):
        seen.append(caught())
        return x

    edas.run(small)  # the first thread makes glibc catch a signal of its own
    before, seen = caught(), []
    edas.run(small | {"rounds": 3, "problem": edas.Problem(gradient, 1, [0])}, output="out")
    assert seen and all(masks == before for masks in [*seen, caught()])


def test_ctrl_c_saves_the_work_for_the_command_to_finish(small, command, by_command):
    small |= {"rounds": 4e6, "trials": 16, "algorithms": ["edas", "dsgd"]}
    script = f"import edas; edas.run({small!r}, output='out', threads=1)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                          env=os.environ | {"EDAS_TEST_SIGNAL": f"{signal.SIGINT.value}@6"})
    assert done.returncode == -signal.SIGINT
    assert "KeyboardInterrupt" in done.stderr and "resume=True" in done.stderr
    assert list(Path("out/checkpoint").glob("job-*"))
    command("run", "out/experiment.json", "-o", "out", "--resume")
    assert Path("out/curves.csv").read_bytes() == (by_command(small) / "curves.csv").read_bytes()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["monte_carlo", "exact"])
def test_an_endless_run_stops_and_frees_its_folder(small, method):
    # The early warning about the rounded weights stands in for Ctrl-C.
    endless = small | {"rounds": 2e9, "method": method, "graph": np.array(
        [[0.667, 0.333, 0], [0.333, 0.333, 0.333], [0, 0.333, 0.667]])}
    with pytest.raises(edas.ExperimentWarning):
        edas.run(endless, output="out")
    assert len(edas.run(small | {"algorithms": ["sgd"]}, output="out", force=True).table) == 1


def test_the_command_comes_with_the_package(command):
    def through_python(*words):
        return subprocess.run([sys.executable, "-m", "edas", *words], capture_output=True,
                              text=True)

    assert through_python("list").stdout == command("list").stdout
    assert edas.__version__ in through_python("--version").stdout
    assert through_python("run", "absent.json").returncode == 2


DAEMON = """
import threading, edas
begun = threading.Event()

def gradient(x, agents, rng):
    calls.append(None)
    if len(calls) == 50:
        begun.set()
    return x

calls = []
experiment = {experiment}
if {in_python}:
    experiment["problem"] = edas.Problem(gradient, 1, [0])
else:
    edas._run.warnings.showwarning = lambda *_: begun.set()
threading.Thread(target=edas.run, args=[experiment], kwargs={arguments}, daemon=True).start()
begun.wait()
"""


@pytest.mark.parametrize("in_python", [False, True])
@pytest.mark.parametrize("output", [None, "out"])
def test_the_interpreter_may_exit_while_a_daemon_thread_runs(small, in_python, output):
    # The warning about the rounded weights shows that the run has begun.
    small |= {"rounds": 2e9, "graph": {"type": "matrix",
                                       "values": [[0.667, 0.333], [0.333, 0.666]]}}
    script = DAEMON.format(experiment=small, in_python=in_python,
                           arguments={"output": output, "progress": False})
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    if in_python and output:
        assert list(Path("out/checkpoint").glob("job-*"))


def test_messages_name_arguments_and_not_options(small):
    with pytest.raises(edas.InputError, match='with set={"graph.path": path}'):
        edas.check(small | {"graph": {"type": "file", "path": "absent.csv"}})


def test_the_exceptions_of_other_extensions_are_left_alone():
    with pytest.raises(OverflowError, match="try --force"):
        importlib.import_module("neighbour").overflow()
