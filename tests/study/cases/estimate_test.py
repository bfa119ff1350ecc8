"""Over seeded random experiments, the peak is at most 1.5 times the estimate, and the estimate at
most twice the peak, each plus a fixed base.

Each experiment is large in one random way, so that the base does not hide a missing term.
"""
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

EDAS = sys.argv[1]
SEEDS = int(os.environ.get("EDAS_MEMORY_SEEDS", 36))
BASE = 40e6
UNITS = {"B": 1, "kB": 1e3, "MB": 1e6, "GB": 1e9}
LARGEST = 400e6
ALGORITHMS = "edas sgd dsgd dsgt edas_robust gradient_push extra choco push_pull dsmt".split()


def many_agents(rng):
    kind = rng.choice(["ring", "torus", "star", "exponential", "random_regular", "geometric"])
    side = rng.choice([100, 200] if kind == "exponential" else [200, 500])
    more = {"random_regular": {"degree": 4}, "geometric": {"radius": 2.5 / side}}.get(kind, {})
    return {"graph": {"type": kind, "nodes": side**2, "largest_component": True, **more}}


def many_links(rng):
    kind = rng.choice([{"type": "complete"}, {"type": "erdos_renyi", "probability": 0.5}])
    return {"graph": {**kind, "nodes": rng.choice([600, 1500])}, "trials": 1}


def long_vectors(rng):
    return {"problem": {"type": "quadratic", "dimension": rng.choice([20000, 90000])}, "trials": 2}


def many_records(rng):
    return {"rounds": rng.choice([20000, 50000]), "record": {"every": 1}}


def long_delays(rng):
    delays = [{"type": "uniform", "min": 0, "max": 900000 + i % rng.choice([1, 30])}
              for i in range(30)]
    links = [{"link": [i, i + 1], "delay": delay} for i, delay in enumerate(delays)]
    return {"graph": {"type": "ring", "nodes": 40}, "network": {"policy": "wait", "links": links}}


def many_cases(rng):
    graph = {"type": "ring", "nodes": rng.choice([10, 3000])}
    return {"graph": graph, "sweep": {"seed": list(range(rng.choice([100, 400])))}, "trials": 1}


def many_samples(rng):
    features = rng.choice([4, 60])
    row = ",".join(["{0}"] * features) + ",{1}\n"
    with open("samples.csv", "w") as table:
        for i in range(rng.choice([1, 3]) * 1000000 // features):
            table.write(row.format(i % 977 / 1000, i % 2))
    data = {"path": "samples.csv", "standardize": rng.random() < 0.5}
    return {"problem": {"type": rng.choice(["logistic", "least_squares"]), "data": data}}


def whole_spectrum(rng):
    graph = {"type": "random_regular", "degree": 4, "nodes": 1500}
    exact = {"method": "exact", "algorithms": ["edas", "sgd"], "network": {}}
    return {"graph": graph, "problem": {"type": "near_sharp"}, **rng.choice([{}, exact])}


def graph_file(rng):
    nodes = rng.choice([100000, 300000])
    with open("g.txt", "w") as edges:
        edges.writelines(f"node{i} node{rng.randrange(i)}\n" for i in range(1, nodes))
    return {"graph": {"type": "file", "path": "g.txt"}, "trials": 1}


def many_temporaries(rng):
    names = [f"t{i}" for i in range(rng.choice([30, 80]))]
    step = [f"{name} = sqrt(abs(x + {i}))" for i, name in enumerate(names)]
    step += [f"m = norm({'+'.join(names)})",
             f"x = W(x - alpha*grad(x) + 1e-4*({'+'.join(name + '/m' for name in names)}))"]
    return {"algorithms": [{"type": "recurrence", "step": step}], "trials": 1, "rounds": 2,
            "problem": {"type": "quadratic", "dimension": rng.choice([20000, 100000])}}


def many_algorithms(rng):
    count = rng.choice([300, 500])
    return {"algorithms": [{"type": "dsgd", "label": str(i)} for i in range(count)], "trials": 3}


def many_candidates(rng):
    few_rows = {"problem": {"type": "quadratic", "dimension": 30000}, "trials": 1, "rounds": 2}
    return {"tune": {"stepsize.value": [0.001 * i for i in range(1, rng.choice([20, 60]))]},
            **rng.choice([few_rows, many_records(rng) | {"trials": 16}])}


KINDS = (many_agents, many_links, long_vectors, many_records, long_delays, many_cases,
         many_samples, whole_spectrum, graph_file, many_temporaries, many_algorithms,
         many_candidates)


def random_experiment(seed):
    rng = random.Random(seed)
    faults = {"policy": rng.choice(["wait", "stale"]), "loss": rng.choice([0, 0.2]),
              "delay": rng.choice([0, {"type": "uniform", "min": 0, "max": 6}]),
              "activity": rng.choice([1, 0.8, {"0": 0.5}])}
    return {"rounds": 8, "trials": rng.choice([1, 3, 20]), "stepsize": 0.01,
            "graph": {"type": "ring", "nodes": 10}, "problem": {"type": "quadratic"},
            "algorithms": rng.sample(ALGORITHMS, 2), "network": rng.choice([{}, faults]),
            **KINDS[seed % len(KINDS)](rng)}


def estimate_and_threads():
    check = subprocess.run([EDAS, "check", "e.json"], capture_output=True, text=True)
    found = re.search(r"^memory +about (\S+) (\w+) on (\d+)", check.stdout, re.MULTILINE)
    if not found and "of memory" in check.stderr:
        return float("inf"), None
    assert found, check.stderr
    return float(found[1]) * UNITS[found[2]], found[3]


def peak(threads):
    command = [EDAS, "run", "e.json", "--force", "--threads", threads]
    run = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(run.pid, 0)
    assert status == 0, status
    return 1024 * usage.ru_maxrss


# The estimate is for all the cores in reach, and the base for a few threads.
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
measured = failed = 0
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for seed in range(SEEDS):
        experiment = json.dumps(random_experiment(seed))
        Path("e.json").write_text(experiment)
        estimate, threads = estimate_and_threads()
        if estimate > LARGEST:
            continue
        used = peak(threads)
        # The estimate comes before the graph, so it cannot know that a regular one shares stencils.
        slack = 6 if KINDS[seed % len(KINDS)] in (many_agents, many_links) else 2
        within = used <= 1.5 * estimate + BASE and estimate <= slack * used + BASE
        print(f"{seed} {KINDS[seed % len(KINDS)].__name__}: {used / 1e6:.0f} MB, estimated "
              f"{estimate / 1e6:.0f} MB", "" if within else "TOO FAR OFF " + experiment[:500])
        measured += 1
        failed += not within
sys.exit(1 if failed or measured < SEEDS / 2 else 0)
