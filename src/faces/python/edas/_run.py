"""Running and checking an experiment."""
from __future__ import annotations

import atexit
import json
import numbers
import os
import threading
import time
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from edas import _core
from edas._errors import ExperimentWarning, InputError
from edas._results import Results, load

Experiment = Mapping[str, Any] | str | os.PathLike[str]
Settings = Mapping[str, Any] | Iterable[str] | None

TICK_SECONDS = 0.05
# After Ctrl-C, the time in which the trials must reach the end of a round to be saved.
GRACE_SECONDS = 0.6

# By folder, the stopped runs that had yet to end, and so may still hold its lock.
winding_down: dict[Path, _core.Run] = {}

# An interpreter that exits does not wait for its daemon threads, so their runs are stopped first.
exiting = threading.Event()
under_way: set[_core.Run] = set()
EXIT_SECONDS = 10  # the longest wait for them to save their work


@atexit.register
def stop_all_runs() -> None:
    exiting.set()
    deadline = time.monotonic() + EXIT_SECONDS
    while under_way and time.monotonic() < deadline:
        time.sleep(TICK_SECONDS)


class Description(dict[str, Any]):
    """What `check` found: summary.json less the results. It prints as `edas check` does."""

    text: str

    def __repr__(self) -> str:
        return self.text


def run(experiment: Experiment, *, set: Settings = None,
        output: str | os.PathLike[str] | None = None, threads: int | None = None,
        resume: bool = False, force: bool = False, progress: bool = True) -> Results:
    """Runs an experiment, and returns its results.

    Args:
        experiment: The path of an experiment file, or the same as a dict. A dict may also hold
            NetworkX graphs, arrays, sparse matrices, data frames and an `edas.Problem`.
        set: Dotted keys to change, as in `{"graph.nodes": 40}`.
        output: A folder for the results, and for the work of an interrupted run. Without it,
            nothing is written.
        threads: By default one for each core. The results do not depend on it.
        resume: Go on with the run in `output`, or load it if it has finished.
        force: Replace the results in `output`.
        progress: Show a progress bar once the run has taken half a second.

    Raises:
        InputError: For a mistake in the experiment or its inputs.
    """
    if threads is not None and not (isinstance(threads, numbers.Integral) and threads >= 1):
        raise InputError(f"threads is {threads!r}. Give a whole number from 1, or None.")
    if resume and not output:
        raise InputError("resume=True needs the folder of the earlier run. Give it as output.")
    folder = Path(output).expanduser().absolute() if output else None
    while folder in winding_down:
        if winding_down[folder].serve(TICK_SECONDS):
            del winding_down[folder]
    files = carry_out(experiment, set, folder, progress, threads=int(threads or 0),
                      resume=bool(resume), force=bool(force))
    return load(folder) if folder and not files else Results(files, folder)


def check(experiment: Experiment, *, set: Settings = None) -> Description:
    """Builds and validates every case of an experiment, without running it.

    It takes its arguments, warns and raises as `run` does.
    """
    files = carry_out(experiment, set, None, False, only_check=True)
    description = Description(json.loads(files["summary.json"]))
    description.text = files["description.txt"].decode(errors="replace").rstrip()
    return description


def carry_out(experiment: Experiment, settings: Settings, folder: Path | None, progress: bool,
              **options: Any) -> dict[str, bytes]:
    from edas._experiment import Encoder  # with pandas, which the command has no need to load

    encoder = Encoder(folder if options.get("resume") else None)
    if isinstance(experiment, Mapping):
        file, text = "", encoder.text(experiment)
    elif isinstance(experiment, (str, os.PathLike)) and str(experiment).strip()[:1] not in "{":
        file, text = os.path.expanduser(experiment), ""
    else:
        raise InputError("experiment: give a dict, or the path of an experiment file.")
    with progress_bar(progress) as bar:
        leave_if_exiting()
        job = _core.Run(file, text, encoder.settings(settings), encoder.files, encoder.problems,
                        folder=folder or "", **options)
        try:
            under_way.add(job)
            encoder.files.clear()
            follow(job, bar)
        except BaseException as cause:
            if folder:
                winding_down[folder] = job
            wind_down(job, isinstance(cause, KeyboardInterrupt) or exiting.is_set())
            if folder and job.saves_trials():
                cause.add_note(f"edas: what could be saved is in {folder}. To go on, run it again "
                               "with resume=True.")
            raise
        finally:
            under_way.discard(job)
    return job.take_files()


def leave_if_exiting() -> None:
    """A thread ends without a word on SystemExit. The main one may still run at exit."""
    if exiting.is_set() and threading.current_thread() is not threading.main_thread():
        raise SystemExit


def progress_bar(shown: bool) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")  # it falls back on text
        from tqdm.auto import tqdm
    return tqdm(total=1, delay=0.5, leave=False, disable=not shown, miniters=0, smoothing=0,
                bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left")


def follow(job: _core.Run, bar: Any) -> None:
    ended = False
    while not ended:
        leave_if_exiting()
        ended = job.serve(TICK_SECONDS)
        for warning in job.take_warnings():
            warnings.warn(warning, ExperimentWarning, stacklevel=4)
        share, is_tuning = job.progress()
        bar.desc = "tuning " if is_tuning else ""
        bar.update(share - bar.n)


def wind_down(job: _core.Run, may_call: bool) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    job.stop()
    try:
        # Only a whole round can be saved, so a problem in Python is asked for the rest of this one.
        while may_call and job.saves_trials() and time.monotonic() + job.call_seconds() < deadline:
            if job.serve(0.01):
                return
    finally:
        job.abandon()
    while not job.serve(TICK_SECONDS) and (job.saves_trials() or time.monotonic() < deadline):
        pass
