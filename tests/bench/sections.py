"""The benchmark's questions. Each yields a table's header and then its rows."""
import math
import os
import shutil
import sys
from pathlib import Path
from typing import Callable, Iterator

from measure import HERE, Bench, Cost, Experiment

Table = Iterator[list[str]]

RATE = "M updates/s"
FAULTS = {"delay": {"type": "uniform", "min": 0, "max": 3}, "loss": 0.2}
# Long enough to time, and short enough that a section takes well under a minute.
SHORT_ROUNDS = {"quadratic": 20_000, "logistic": 2_000, "large": 200}
# For the rivals. A rate hardly depends on the rounds, and the slowest would take minutes a run.
RIVAL_ROUNDS = {"quadratic": 5_000, "logistic": 1_000, "large": 200, "faulty": 2_000}
RECURRENCES = {
    "EDAS": ("edas", ["psi = x"],
             ["next = x - alpha*grad(x)", "x = W(next + x - psi)", "psi = next"]),
    "DSGT": ("dsgt", ["y = 0", "last_g = 0"],
             ["g = grad(x)", "y += g - last_g", "last_g = g", "x = W(x - alpha*y)", "y = W(y)"]),
    "DSGT, as in its paper": (
        "dsgt", ["g = grad(x)", "y = g"],
        ["x = W(x - alpha*y)", "next_g = grad(x)", "y = W(y) + next_g - g", "g = next_g"]),
}


def rate(cost: Cost) -> str:
    millions = cost.updates_per_second / 1e6
    return f"{millions:,.0f}" if millions >= 100 else f"{millions:.3g}"


def speed_ratio(cost: Cost, other: Cost) -> str:
    return f"{cost.updates_per_second / other.updates_per_second:.2f}x"


def time_ratio(cost: Cost, other: Cost) -> str:
    return f"{cost.simulation_seconds / other.simulation_seconds:.2f}x"


def short(bench: Bench, workload: str) -> Experiment:
    return bench.workload(workload, rounds=SHORT_ROUNDS[workload])


def against_first(bench: Bench, heading: str, experiments: dict[str, Experiment]) -> Table:
    yield [heading, RATE, "Against the first"]
    costs = bench.medians(map(bench.edas, experiments.values()))
    for name, cost in zip(experiments, costs):
        yield [name, rate(cost), speed_ratio(cost, costs[0])]


def baselines(bench: Bench) -> Table:
    """edas against NumPy, Numba and JAX, each final error after its own rounds"""
    yield ["Workload", "Program", RATE, "edas against it", "Peak MB", "Final error"]
    programs = ["NumPy", "Numba", "JAX"]
    for name in bench.available(*RIVAL_ROUNDS):
        rounds = 2 if bench.quick else RIVAL_ROUNDS[name]
        costs = bench.medians([bench.edas(bench.workload(name)),
                               *(bench.baseline(one.lower(), name, rounds) for one in programs)])
        for program, cost in zip(["edas", *programs], costs):
            yield [name, program, rate(cost), speed_ratio(costs[0], cost),
                   f"{cost.peak_megabytes:.0f}", f"{cost.final_error:.2e}"]


def python(bench: Bench) -> Table:
    """`quadratic` as an edas.Problem, against the NumPy baseline"""
    yield ["Program", RATE, "Against NumPy", "Final error"]
    rounds = 2 if bench.quick else RIVAL_ROUNDS["quadratic"]
    costs = bench.medians([bench.baseline("numpy", "quadratic", rounds),
                           bench.python_problem(rounds)])
    for program, cost in zip(["NumPy", "edas.Problem"], costs):
        yield [program, rate(cost), speed_ratio(cost, costs[0]), f"{cost.final_error:.2e}"]


def threads(bench: Bench) -> Table:
    """One thread against several"""
    yield ["Workload", f"{RATE}, 1 thread", f"{RATE}, {bench.threads} threads", "Speed-up"]
    for name in bench.available(*SHORT_ROUNDS):
        one, many = bench.medians(bench.edas(short(bench, name), n) for n in (1, bench.threads))
        yield [name, rate(one), rate(many), speed_ratio(many, one)]


def simd(bench: Bench) -> Table:
    """Instruction sets, in M updates/s"""
    # EDAS_SIMD is only a cap, so a set that the processor lacks would be timed as the next best.
    flags = Path("/proc/cpuinfo").read_text().split()
    caps = [cap for cap, flag in [("avx512", "avx512vl"), ("avx2", "avx2")] if flag in flags]
    caps.append("portable")
    yield ["Workload", *caps]
    for name in bench.available(*SHORT_ROUNDS):
        experiment = bench.workload(name, rounds=SHORT_ROUNDS[name] // 2)
        costs = bench.medians(bench.edas(experiment, environment={"EDAS_SIMD": c}) for c in caps)
        yield [name, *map(rate, costs)]


def network(bench: Bench) -> Table:
    """The cost of a round with a delay of 0 to 3 and 20% loss, in ideal rounds of `edas`"""
    yield ["Workload", "Ideal, s", "edas under wait", "edas_robust under stale", "Peak MB"]
    workloads = {name: bench.workload(name, rounds=SHORT_ROUNDS[name] // divisor)
                 for name, divisor in [("quadratic", 5), ("large", 1), ("logistic", 3)]
                 if bench.available(name)}
    workloads["quadratic, one trial"] = bench.workload("quadratic", trials=1, rounds=300_000)
    for name, ideal in workloads.items():
        costs = bench.medians(map(bench.edas, [
            ideal, ideal | {"network": FAULTS | {"policy": "wait"}},
            ideal | {"network": FAULTS | {"policy": "stale"}, "algorithms": ["edas_robust"]}]))
        yield [name, f"{costs[0].simulation_seconds:.3f}",
               *(time_ratio(cost, costs[0]) for cost in costs[1:]),
               f"{max(cost.peak_megabytes for cost in costs):.0f}"]


def delays(bench: Bench) -> Table:
    """`faulty` with other delays"""
    choices = {"constant 3": 3, "constant 100": 100, "constant 1,000": 1000,
               "0 to 3": {"type": "uniform", "max": 3}, "0 to 100": {"type": "uniform", "max": 100}}
    return against_first(bench, "Delay", {
        name: bench.workload("faulty", trials=128, rounds=10_000,
                             network=FAULTS | {"policy": "stale", "delay": delay})
        for name, delay in choices.items()})


def asynchrony(bench: Bench) -> Table:
    """Clocks and changing graphs against NumPy and Numba, on one core, in M iterations/s"""
    yield ["Workload", "edas", "With AVX2", "NumPy", "Numba", "Against the faster", "With AVX2",
           "Final errors"]
    for name in ("clock_wait", "clock_stale", "one_peer", "links", "matching"):
        experiment = bench.workload(name)
        engines = ["numba"] if name == "clock_stale" else ["numpy", "numba"]
        own, capped, *rivals = bench.medians([
            bench.edas(experiment, 1), bench.edas(experiment, 1, {"EDAS_SIMD": "avx2"}),
            *(bench.asynchronous_baseline(engine, name) for engine in engines)])
        faster = max(rivals, key=lambda cost: cost.updates_per_second)
        yield [name, rate(own), rate(capped), *[""] * (2 - len(rivals)), *map(rate, rivals),
               speed_ratio(own, faster), speed_ratio(capped, faster),
               " ".join(f"{cost.final_error:.1e}" for cost in (own, *rivals))]


def one_trial(bench: Bench) -> Table:
    """One trial of 10,000 agents with a clock, in M iterations/s"""
    yield ["Workload", "1 thread", f"{bench.threads} threads", "Speed-up"]
    for name in ("clock_wait", "clock_stale"):
        experiment = bench.workload(name, trials=1, graph={"type": "torus", "nodes": 10_000})
        one, many = bench.medians(bench.edas(experiment, count) for count in (1, bench.threads))
        yield [name, rate(one), rate(many), speed_ratio(many, one)]


def waiting(bench: Bench) -> Table:
    """Idle ticks, and messages that are long under way, against their easy twins"""
    yield ["Setting", "M iterations/s", "Its twin", "Time for each iteration against the twin"]
    for name, policy, compute, latency, twin in [
            ("A latency of 500 gradients", "wait", 1e-4, 0.05, {"compute": 0.01}),
            ("1,000 messages under way", "stale", 0.01, 10, {"latency": 0.01})]:
        times = {"compute": compute, "latency": latency}
        hard, easy = bench.medians(bench.edas(bench.workload(
            "clock", seconds=200, graph={"type": "ring", "nodes": 16}, network={"policy": policy},
            clock=clock)) for clock in (times, times | twin))
        yield [name, rate(hard), rate(easy), speed_ratio(easy, hard)]


def events(bench: Bench) -> Table:
    """edas with a clock against SimPy and a Numba event loop, in agent iterations"""
    yield ["Program", "M iterations/s", "Against SimPy", "Final error"]
    experiment = bench.workload("clock", seconds=50)
    jobs = {"edas": bench.edas(experiment),
            "SimPy": bench.event_baseline("simpy", experiment["seconds"]),
            "Numba": bench.event_baseline("numba", experiment["seconds"]),
            "edas, with edas_robust": bench.edas(experiment | {"algorithms": ["edas_robust"]})}
    costs = bench.medians(jobs.values())
    for program, cost in zip(jobs, costs):
        yield [program, rate(cost), speed_ratio(cost, costs[1]), f"{cost.final_error:.2e}"]


def clock(bench: Bench) -> Table:
    """Agent iterations with the clock of clock.json, and on changing graphs"""
    yield ["Workload", "Algorithm", "Setting", "M iterations/s", "Against an ideal network"]
    timed = bench.workload("clock", seconds=50)
    for name in bench.available("quadratic", "logistic"):
        for algorithm, policy in [("edas", "wait"), ("dsgd", "stale"), ("edas_robust", "stale")]:
            ideal = bench.workload(name, rounds=2_000, algorithms=[algorithm])
            ideal["trials"] = min(ideal["trials"], timed["trials"])
            untimed = {key: value for key, value in ideal.items() if key != "rounds"}
            settings = {"ideal": ideal, f"clock, {policy}": untimed | {
                "seconds": timed["seconds"], "clock": timed["clock"],
                "record": timed["record"], "network": {"policy": policy}}}
            if algorithm == "dsgd":
                settings["matchings"] = ideal | {"graph": ideal["graph"] | {"sample": "matching"}}
                settings["one_peer"] = ideal | {"graph": ideal["graph"] | {"type": "one_peer"}}
            costs = bench.medians(map(bench.edas, settings.values()))
            for setting, cost in list(zip(settings, costs))[1:]:
                yield [name, algorithm, setting, rate(cost),
                       f"{cost.updates_per_second / costs[0].updates_per_second:.2g}x"]


def mlp(bench: Bench) -> Table:
    """A 784-64-10 network against PyTorch and JAX; edas alone is timed with two passes for loss"""
    yield ["Program", "Updates/s", "edas against it", "Final loss"]
    for name in bench.available("mlp"):
        jobs = {"edas": bench.edas(bench.workload(name))} | {
            f"{engine}, {dtype}": bench.network_baseline(engine, dtype)
            for dtype in ("float64", "float32") for engine in ("torch", "jax")}
        costs = bench.medians(jobs.values())
        for program, cost in zip(jobs, costs):
            yield [program, f"{cost.updates_per_second:.0f}", speed_ratio(costs[0], cost),
                   f"{cost.final_error:.3f}"]


def recording(bench: Bench) -> Table:
    """Recording 200 rounds per decade against the last round alone"""
    yield ["Workload", "Last round, s", "200 per decade, s", "Extra time"]
    for name in bench.available("quadratic", "logistic", "large"):
        experiment = bench.workload(name)
        last, dense = (cost.simulation_seconds for cost in bench.medians(
            bench.edas(experiment | {"record": record})
            for record in ({"every": experiment["rounds"]}, {"per_decade": 200})))
        yield [name, f"{last:.3f}", f"{dense:.3f}", f"{dense / last - 1:+.1%}"]


def algorithms(bench: Bench) -> Table:
    """Every algorithm on `quadratic`, at a stepsize that suits them all"""
    names = ["edas", "sgd", "dsgd", "dsgt", "dgd", "exact_diffusion", "extra", "choco", "sgp",
             "saddopt", "push_pull", "dsmt", "gradient_push", "edas_robust", "dsgd_momentum",
             "qg_momentum", "diging", "aug_dgm", "push_diging", "local_dsgd", "led", "k_gt",
             "cedas", "dlm", "nids", "pg_extra", "asy_sonata"]
    stepsize = {"type": "diminishing", "scale": 1, "offset": 10_000}
    return against_first(bench, "Algorithm", {
        name: bench.workload("quadratic", rounds=5_000, algorithms=[name], stepsize=stepsize)
        for name in names})


def recurrences(bench: Bench) -> Table:
    """EDAS and DSGT as recurrences, against the same in C++"""
    yield ["Workload", "Recurrence", f"{RATE} in C++", f"{RATE} as written", "Against C++"]
    for workload in bench.available(*SHORT_ROUNDS):
        for form, (name, start, step) in RECURRENCES.items():
            entries = [name, {"type": "recurrence", "start": start, "step": step}]
            compiled, written = bench.medians(
                bench.edas(short(bench, workload) | {"algorithms": [entry]}) for entry in entries)
            yield [workload, form, rate(compiled), rate(written), speed_ratio(written, compiled)]


def graphs(bench: Bench) -> Table:
    """`quadratic` on other graphs of 64 agents"""
    families: dict[str, Experiment] = {
        "ring": {}, "path": {}, "star": {}, "grid": {}, "torus": {}, "hypercube": {},
        "random_regular": {"degree": 4}, "erdos_renyi": {"probability": 0.1},
        "geometric": {"radius": 0.25}, "complete": {}}
    return against_first(bench, "Graph", {
        name: bench.workload("quadratic", rounds=5_000, graph={"type": name, "nodes": 64} | keys)
        for name, keys in families.items()})


def large_graphs(bench: Bench) -> Table:
    """`large` on other graphs of 250,000 agents"""
    agents = bench.capped(250_000)
    families: dict[str, Experiment] = {
        "ring": {}, "grid": {}, "torus": {}, "star": {}, "random_regular": {"degree": 4},
        "erdos_renyi": {"probability": 6 / agents, "largest_component": True},
        "geometric": {"radius": (16 / math.pi / agents) ** 0.5, "largest_component": True}}
    return against_first(bench, "Graph", {
        name: bench.workload("large", graph={"type": name, "nodes": agents} | keys)
        for name, keys in families.items()})


def shapes(bench: Bench) -> Table:
    """`quadratic` with odd trial counts and dimensions, at equal work"""
    yield ["Trials", "Dimension", "M coordinate updates/s", "Against the first"]
    sizes = [(512, 1), (513, 1), (100, 1), (33, 1), (9, 1), (7, 1), (3, 1), (1, 1),
             (100, 3), (33, 7), (7, 3), (7, 50), (1, 7), (1, 785)]
    costs = bench.medians(bench.edas(bench.workload(
        "quadratic", trials=trials, rounds=2_000_000 // (trials * dimension),
        record={"per_decade": 1}, problem={"type": "near_sharp", "dimension": dimension}))
        for trials, dimension in sizes)
    for (trials, dimension), cost in zip(sizes, costs):
        cost.updates_per_second *= dimension
        yield [str(trials), str(dimension), rate(cost), speed_ratio(cost, costs[0])]


def scaling(bench: Bench) -> Table:
    """Ten times the agents, trials or rounds"""
    yield ["Agents", "Trials", "Rounds", "Seconds", "Against the first of its group", "Peak MB"]
    groups = [[(60, 512, 5_000), (600, 512, 5_000), (60, 5_120, 5_000), (60, 512, 50_000)],
              [(100_000, 1, 500), (1_000_000, 1, 500), (100_000, 10, 500), (100_000, 1, 5_000)]]
    for sizes in groups:
        costs = bench.medians(bench.edas(bench.workload(
            "large", graph={"type": "ring", "nodes": agents}, trials=trials, rounds=rounds))
            for agents, trials, rounds in sizes)
        for size, cost in zip(sizes, costs):
            yield [*(f"{count:,}" for count in size), f"{cost.simulation_seconds:.3f}",
                   time_ratio(cost, costs[0]), f"{cost.peak_megabytes:.0f}"]


def tiny(bench: Bench) -> Table:
    """One trial of 20 agents for a million rounds"""
    yield ["Threads", "Seconds", "Against one thread"]
    experiment = bench.workload("quadratic", trials=1, rounds=1_000_000,
                                graph={"type": "ring", "nodes": 20}, record={"per_decade": 200})
    counts = sorted({1, bench.threads, 16})
    costs = bench.medians(bench.edas(experiment, count) for count in counts)
    for count, cost in zip(counts, costs):
        yield [str(count), f"{cost.simulation_seconds:.3f}", time_ratio(cost, costs[0])]


def startup(bench: Bench) -> Table:
    """Whole commands, from start to exit"""
    yield ["Run", "Seconds", "Peak MB"]
    jobs = {"the quick start": bench.edas(HERE.parents[1] / "configs/quick_start.json")}
    for name in bench.available("quadratic", "logistic", "large"):
        jobs[f"one round of {name}"] = bench.edas(bench.workload(name, rounds=1))
    for name, cost in zip(jobs, bench.medians(jobs.values())):
        yield [name, f"{cost.wall_seconds:.3f}", f"{cost.peak_megabytes:.0f}"]


def mpi(bench: Bench) -> Table:
    """Two single-threaded MPI processes against one, on `quadratic` with 2,048 trials"""
    if not shutil.which("mpirun"):
        sys.exit("The mpi section needs mpirun: run scripts/install-packages build")
    yield ["Processes", "Simulation, s", "Speed-up", "Whole command, s", "Speed-up"]
    experiment = bench.workload("quadratic", trials=2_048, rounds=25_000)
    mpirun = ["mpirun", "-n", "2", "--oversubscribe"]
    if os.geteuid() == 0:
        mpirun.append("--allow-run-as-root")
    costs = bench.medians([bench.edas(experiment, 1), bench.edas(experiment, 1, launcher=mpirun)])
    for count, cost in enumerate(costs, 1):
        yield [str(count), f"{cost.simulation_seconds:.2f}", time_ratio(costs[0], cost),
               f"{cost.wall_seconds:.2f}", f"{costs[0].wall_seconds / cost.wall_seconds:.2f}x"]


SECTIONS: dict[str, Callable[[Bench], Table]] = {section.__name__: section for section in (
    baselines, python, threads, simd, network, delays, asynchrony, one_trial, waiting, events,
    clock, mlp, recording, algorithms, recurrences,
    graphs, large_graphs, shapes, scaling, tiny, startup, mpi)}
