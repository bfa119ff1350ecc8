import json
import random
import signal
import threading
import time
import traceback
from pathlib import Path

import edas
import numpy as np
import pytest

CLOCK = {"rounds": None, "seconds": 1, "clock": {
    "compute": {"type": "lognormal", "median": 0.02, "sigma": 0.5}, "latency": 0.01}}
SETTINGS = [
    {},
    {"network": {"policy": "wait", "delay": {"type": "uniform", "max": 2}, "loss": 0.2}},
    {"network": {"policy": "stale", "delay": 1, "loss": 0.2, "activity": 0.7}},
    CLOCK | {"network": {"policy": "wait", "loss": 0.1}},
    CLOCK | {"network": {"policy": "stale"}},
    {"graph": {"type": "ring", "nodes": 6, "sample": "matching"}},
]


def centers_in(dimension):
    return np.random.default_rng(4).normal(size=(6, dimension))


def quadratic(centers, noise=lambda rng, shape: rng.normal(0, 0.1, shape), hook=lambda: None):
    def gradient(x, agents, rng):
        hook()
        return x - centers[agents] + noise(rng, x.shape)

    return edas.Problem(gradient, centers.shape[1], centers.mean(axis=0),
                        loss=lambda x: ((x - centers) ** 2).sum(axis=1).mean() / 2)


def uniform(rng, shape):
    return rng.uniform(-0.3, 0.3, shape)


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_algorithm_gives_the_curves_of_the_built_in_problem(small, command, setting):
    listed = command("list").stdout.split("\n\n")[0].splitlines()[1:]
    names = [line.split()[0] for line in listed if line[2] != " "]
    names.remove("recurrence")
    assert len(names) >= 27
    draw = random.Random(json.dumps(setting))
    for name in names:
        centers = centers_in(draw.choice([1, 3, 21]))
        experiment = small | {"rounds": 30, "stepsize": 0.01, "algorithms": [name],
                              "trials": draw.choice([1, 5, 16, 17]), "metrics": ["loss"]} | setting
        ours = edas.run(experiment | {"problem": quadratic(centers)}).curves
        built_in = edas.run(experiment | {"problem": {"type": "quadratic", "centers": centers}})
        for column in ("error", "consensus", "loss", "gradients"):
            np.testing.assert_allclose(ours[column], built_in.curves[column], rtol=1e-6,
                                       atol=1e-12, err_msg=f"{name}: {column}")


@pytest.mark.parametrize("setting", SETTINGS)
def test_it_repeats_exactly_at_any_thread_count(small, setting):
    experiment = small | {"rounds": 40, "trials": 35,
                          "problem": quadratic(centers_in(2), uniform)} | setting
    first, *others = [edas.run(experiment, threads=threads).curves for threads in (1, 2, 7)]
    assert all(first.equals(other) for other in others)
    assert not first.equals(edas.run(experiment | {"seed": 2}).curves)


@pytest.mark.parametrize("setting", SETTINGS)
def test_no_row_meets_the_numbers_of_another(small, setting):
    drawn = []

    def noting(rng, shape):
        drawn.extend(rng.random(shape[0]))
        return 0

    experiment = small | {"rounds": 30, "trials": 35, "algorithms": ["dsgd"],
                          "problem": quadratic(centers_in(1), noting)} | setting
    edas.check(experiment)
    while_checking = len(drawn)
    edas.run(experiment)
    in_trials = drawn[2 * while_checking:]
    assert len(in_trials) == len(set(in_trials)) > 1000
    assert abs(np.mean(in_trials) - 0.5) < 4 * (12 * len(in_trials)) ** -0.5


@pytest.mark.parametrize("setting", SETTINGS)
def test_two_gradients_of_a_step_share_their_sample(small, setting):
    # The noise cancels, unless the second call draws other numbers than the first.
    method = {"type": "recurrence", "step": [
        "before = grad(x)", "mixed = W(x)", "x = mixed + 0.1*(before - grad(mixed + 1))"]}
    experiment = small | {"rounds": 20, "algorithms": [method]} | setting
    noisy, plain = [edas.run(experiment | {"problem": quadratic(centers_in(2), noise)}).curves
                    for noise in (uniform, lambda rng, shape: 0)]
    np.testing.assert_allclose(noisy["error"], plain["error"], rtol=1e-12)


def test_a_call_has_many_agents_and_runs_on_the_callers_thread(small):
    calls = []

    def gradient(x, agents, rng):
        assert isinstance(rng, np.random.Generator) and x.dtype == np.float64
        calls.append((threading.current_thread(), x, agents, x.copy()))
        return np.asfortranarray(x - 1, np.float32)

    edas.run(small | {"trials": 1, "rounds": 5, "graph": {"type": "ring", "nodes": 50},
                      "problem": edas.Problem(gradient, 3000, np.ones(3000))}, threads=2)
    for thread, kept, agents, x in calls:
        assert thread is threading.current_thread()
        assert list(agents) == list(range(50)) and np.array_equal(kept, x)


def test_a_second_normal_draw_is_another(small):
    def twice(rng, shape):
        first, second = rng.standard_normal(shape), rng.standard_normal(shape)
        assert not np.any(first == second)
        return first

    assert len(edas.run(small | {"problem": quadratic(centers_in(1), twice)}).table) == 3


def test_without_an_optimum_it_tunes_and_sweeps_by_the_loss(small):
    problems = [quadratic(centers_in(2)), quadratic(2 * centers_in(2))]
    least = [problem.loss(problem.optimum) for problem in problems]
    unknown = [edas.Problem(problem.gradient, 2, loss=problem.loss) for problem in problems]
    table = edas.run(small | {"sweep": {"problem": unknown}, "algorithms": ["edas"],
                              "tune": {"stepsize.value": [1e-4, 0.1, 30]}}).table
    assert list(table["stepsize.value"]) == [0.1, 0.1] and "final_error" not in table
    np.testing.assert_allclose(table["final_loss"], least, rtol=1e-3)


class Mine(Exception):
    pass


def on_call(number, action):
    calls = iter(range(10**9))
    return lambda: action() if next(calls) == number else None


@pytest.mark.parametrize("number", [0, 300])
def test_an_exception_reaches_the_caller_with_its_traceback(small, number):
    def go_wrong():
        raise Mine

    with pytest.raises(Mine) as caught:
        edas.run(small | {"problem": quadratic(centers_in(1), hook=on_call(number, go_wrong))})
    assert [frame.name for frame in traceback.extract_tb(caught.tb)][-3:] == [
        "gradient", "<lambda>", "go_wrong"]


@pytest.mark.parametrize("arguments, words", [
    ((lambda x, agents, rng: x[:, 0], 1), r"shape \(6, 1\), but returned \(6,\)"),
    ((lambda x, agents, rng: x.T, 2), r"returned \(2, 6\)"),
    ((lambda x, agents, rng: None, 1), "is None"),
    ((lambda x, agents, rng: x * 1j, 1), "complex"),
    ((lambda x, agents, rng: x, 2, None, lambda x: x), "one number"),
    ((lambda x, agents, rng: x, 2, [0]), "optimum has the shape"),
    ((lambda x, agents, rng: x, 1, [np.nan]), "no finite minimiser"),
    ((lambda x, agents, rng: x, 0), "dimension"),
    ((np.zeros(3), 3), "functions"),
])
def test_a_wrong_problem_is_refused_by_check(small, arguments, words):
    with pytest.raises(edas.InputError, match=words):
        edas.check(small | {"problem": edas.Problem(*arguments)})


def test_a_generator_of_its_own_draws_a_warning(small):
    own = np.random.default_rng(5)
    with pytest.warns(edas.ExperimentWarning, match="from rng"):
        edas.check(small | {"problem": quadratic(centers_in(1), lambda _, s: own.random(s))})


@pytest.mark.parametrize("setting", SETTINGS)
def test_ctrl_c_inside_the_gradient_loses_nothing(small, command, setting):
    experiment = small | {"trials": 16, "algorithms": ["dsgt"]} | setting
    centers = centers_in(2)
    ctrl_c = on_call(20, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        edas.run(experiment | {"problem": quadratic(centers, uniform, ctrl_c)}, output="out")
    assert list(Path("out/checkpoint").glob("job-*"))
    assert "edas.run" in command("run", "out/experiment.json", "-o", "other", status=2).stderr

    with pytest.raises(edas.InputError, match=r"gradient \(problem\) has changed"):
        edas.run(experiment | {"problem": quadratic(centers)}, output="out", resume=True)
    experiment["problem"] = quadratic(centers, uniform)
    resumed = edas.run(experiment, output="out", resume=True)
    assert resumed.curves.equals(edas.run(experiment).curves)


@pytest.mark.parametrize("spawn", [
    lambda rng: rng.spawn(2)[1], lambda rng: np.random.default_rng(rng.bit_generator.spawn(1)[0])])
def test_spawned_generators_follow_the_seed(small, spawn):
    problem = quadratic(centers_in(1), lambda rng, shape: spawn(rng).standard_normal(shape))
    experiment = small | {"trials": 35, "rounds": 30, "problem": problem, "algorithms": ["dsgd"]}
    results = edas.run(experiment, threads=1)
    assert not results.summary["cases"][0]["warnings"]
    assert results.curves.equals(edas.run(experiment, threads=2).curves)
    assert not results.curves.equals(edas.run(experiment | {"seed": 2}).curves)


def nan_beyond_one(x, agents, rng):
    return np.where((agents[:, None] == 4) & (x > 1), np.nan, x - 2)


@pytest.mark.parametrize("problem, more, words", [
    (edas.Problem(nan_beyond_one, 1, [2]), {}, "agent 4 returned NaN at a point of length 1.0"),
    (edas.Problem(nan_beyond_one, 1, loss=np.sum), {"tune": {"stepsize.value": [0.05, 0.1]}},
     "gradient for agent 4 returned NaN"),
    (edas.Problem(lambda x, agents, rng: x - 2, 1, loss=lambda x: np.inf if x[0] > 1 else 0), {},
     "loss returned an infinite number"),
])
def test_a_result_that_is_no_number_is_blamed_on_the_function(small, problem, more, words):
    case = edas.run(small | {"problem": problem} | more).summary["cases"][0]
    assert len(case["warnings"]) == len(small["algorithms"])
    assert all(words in warning and "stepsize" not in warning for warning in case["warnings"])


def test_an_overflow_far_out_is_blamed_on_the_stepsize(small):
    def cubic(x, agents, rng):
        with np.errstate(all="ignore"):
            return x**3

    results = edas.run(small | {"problem": edas.Problem(cubic, 1, [0]), "initial": 9,
                                "record": {"every": 50}, "algorithms": ["dsgd"]})
    assert "stepsize 0.05 may be too large" in results.summary["cases"][0]["warnings"][-1]


def test_ctrl_c_keeps_the_rounds_of_a_gradient_that_is_too_slow_to_wait_for(small, monkeypatch):
    def work():
        calls.append(None)
        busy_until = time.monotonic() + (0.15 if stop_at and len(calls) > 2 else 0)
        while time.monotonic() < busy_until:
            pass
        if len(calls) == stop_at:
            raise KeyboardInterrupt

    monkeypatch.setattr(edas._run, "GRACE_SECONDS", 0)
    calls, stop_at = [], 6
    experiment = small | {"trials": 1, "rounds": 30, "algorithms": ["dsgd"],
                          "problem": quadratic(centers_in(1), hook=work)}
    with pytest.raises(KeyboardInterrupt):
        edas.run(experiment, output="out")
    with pytest.raises(edas.InputError, match="with resume=True, and name this folder as output"):
        edas.load("out")
    calls, stop_at = [], None
    resumed = edas.run(experiment, output="out", resume=True)
    after_resuming = len(calls)
    assert resumed.curves.equals(edas.run(experiment).curves)
    assert after_resuming < len(calls) - after_resuming
