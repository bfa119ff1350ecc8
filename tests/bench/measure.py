"""Runs edas and the baselines as child processes, and reports what each run cost."""
import json
import os
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, Sequence

HERE = Path(__file__).resolve().parent

Experiment = dict[str, Any]


@dataclass
class Cost:
    updates_per_second: float
    simulation_seconds: float
    wall_seconds: float
    peak_megabytes: float
    final_error: float


Job = Callable[[], Cost]


def baseline_environment(threads: int) -> dict[str, str]:
    environment = dict(os.environ)
    # Where these are set they hold OpenBLAS to an old kernel, which would flatter edas.
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        environment.pop(name, None)
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        environment[name] = str(threads)
    return environment


@dataclass
class Bench:
    program: Path
    mnist: Path | None
    threads: int
    repeats: int
    quick: bool
    scratch: Path
    _files: int = field(default=0, init=False)

    def workload(self, name: str, **changes: Any) -> Experiment:
        """One of the experiment files beside this script, with whole sections replaced."""
        experiment: Experiment = json.loads((HERE / f"{name}.json").read_text()) | changes
        data = experiment["problem"].get("data")
        if data and self.mnist:
            for key in ("path", "labels"):
                data[key] = str(self.mnist / Path(data[key]).name)
        if self.quick:
            length = "seconds" if "seconds" in experiment else "rounds"
            experiment[length] = max(1, experiment[length] // 200)
            graph = experiment["graph"]
            experiment["graph"] = graph | {"nodes": self.capped(graph["nodes"])}
        return experiment

    def capped(self, agents: int) -> int:
        return min(agents, 10_000) if self.quick else agents

    def available(self, *workloads: str) -> list[str]:
        return [name for name in workloads if name not in ("logistic", "mlp") or self.mnist]

    def edas(self, experiment: Experiment | Path, threads: int | None = None,
             environment: Mapping[str, str] | None = None, launcher: Sequence[str] = ()) -> Job:
        if isinstance(experiment, Path):
            file = experiment
        else:
            self._files += 1
            file = self.scratch / f"experiment_{self._files}.json"
            file.write_text(json.dumps(experiment))
        results = self.scratch / "results"
        command = [*launcher, str(self.program), "run", str(file), "-o", str(results), "--force",
                   "--quiet", "--threads", str(threads or self.threads)]

        def job() -> Cost:
            _, seconds, megabytes = self._execute(command, {**os.environ, **(environment or {})})
            summary = json.loads((results / "summary.json").read_text())
            outcomes = list(summary["cases"][0]["algorithms"].values())
            if any(outcome["status"] != "ok" for outcome in outcomes):
                sys.exit(f"A run that diverges stops early, and cannot be timed: {experiment}")
            timing = summary["timing"]
            return Cost(timing["updates_per_second"], timing["simulation_seconds"], seconds,
                        megabytes, outcomes[0].get("final_loss", outcomes[0]["final_error"]))

        return job

    def baseline(self, engine: str, workload: str, rounds: int) -> Job:
        command = [sys.executable, str(HERE / "baselines.py"), engine, workload,
                   "--rounds", str(rounds)]
        if self.mnist:
            command += ["--mnist", str(self.mnist)]
        return self._script(command)

    def python_problem(self, rounds: int) -> Job:
        return self._script(["env", f"PYTHONPATH={self.program.parent / 'python'}", sys.executable,
                             str(HERE / "python_baselines.py"), str(rounds), str(self.threads)])

    def event_baseline(self, engine: str, seconds: float) -> Job:
        return self._script([sys.executable, str(HERE / "event_baselines.py"), engine,
                             "--seconds", str(seconds), "--processes", str(self.threads)])

    def asynchronous_baseline(self, engine: str, workload: str) -> Job:
        return self._script([sys.executable, str(HERE / "asynchrony.py"), engine, workload])

    def network_baseline(self, engine: str, dtype: str) -> Job:
        return self._script([sys.executable, str(HERE / "network_baselines.py"), engine, dtype,
                             "--mnist", str(self.mnist), "--threads", str(self.threads),
                             "--rounds", str(self.workload("mlp")["rounds"])])

    def _script(self, command: list[str]) -> Job:
        def job() -> Cost:
            output, seconds, megabytes = self._execute(command, baseline_environment(self.threads))
            result = json.loads(output)
            return Cost(result["updates_per_second"], result["seconds"], seconds, megabytes,
                        result["final_error"])

        return job

    def medians(self, jobs: Iterable[Job]) -> list[Cost]:
        """The jobs take turns, so that a slow spell of the machine falls on all alike."""
        queue = list(jobs)
        turns = [[job() for job in queue] for _ in range(self.repeats)]
        return [Cost(*(statistics.median(getattr(cost, part.name) for cost in costs)
                       for part in fields(Cost))) for costs in zip(*turns)]

    def _execute(self, command: list[str], environment: dict[str, str]) -> tuple[str, float, float]:
        # GNU time measures the peak, because a child of Python starts with Python's own.
        peak = self.scratch / "peak"
        began = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(peak), *command],
                              env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True)
        seconds = time.perf_counter() - began
        if done.returncode != 0:
            sys.exit(f"{shlex.join(command)} failed with status {done.returncode}:\n{done.stderr}")
        return done.stdout, seconds, int(peak.read_text()) * 1024 / 1e6
