"""The results of a run, read from the same files whether or not they are on a disk."""
from __future__ import annotations

import csv
import html
import io
import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edas import _core
from edas._errors import InputError

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

REPORT_PIXELS = 720
# Without a base, a link within the report would load the notebook into its frame. And there are no
# files of figures to link to.
INLINE_HEAD = '<base href="about:srcdoc"><style>a[href^="figures/"] {display: none}</style>'


class Results:
    """What `run` and `load` return. As the last value of a notebook's cell, it shows the report.

    Attributes:
        summary: A dict, as summary.json.
        folder: Where the results are written, or None.
    """

    def __init__(self, files: dict[str, bytes], folder: Path | None) -> None:
        self._files = files
        self.summary: dict[str, Any] = json.loads(files["summary.json"])
        self.folder = folder

    @cached_property
    def curves(self) -> pd.DataFrame:
        """The columns of curves.csv, with a row for each case, algorithm and recorded round."""
        import pandas as pd

        cases = self.summary["cases"]
        swept = len(cases[0]["parameters"])
        frame = read_table(self._files["curves.csv"], texts=range(1, swept + 2))
        # The summary has the swept values with their types, where the table has only their text.
        parameters = pd.DataFrame([self._parameters(case) for case in cases])
        for name, key in zip(frame.columns[1:], parameters.columns):
            frame[name] = parameters[key].to_numpy()[frame["case"].to_numpy()]
        return frame

    @cached_property
    def table(self) -> pd.DataFrame:
        """The conclusions, with a row for each case and algorithm."""
        import pandas as pd

        def is_shown(key: str) -> bool:
            return key.startswith("final_") or key in ("trend", "transient_time",
                                                       "transient_seconds")

        return pd.DataFrame([
            {"case": index, **self._parameters(case), "algorithm": label,
             **{key: value for key, value in outcome.items() if is_shown(key)},
             **outcome.get("tuned", {})}
            for index, case in enumerate(self.summary["cases"])
            for label, outcome in case["algorithms"].items()]).dropna(axis="columns", how="all")

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The name of each agent, as in nodes.csv. It is empty when the nodes have no names."""
        return read_table(self._files.get("nodes.csv", b"case,agent,name\n"), texts=range(2, 3))

    @cached_property
    def report(self) -> str:
        """The text of report.html."""
        return _core.report(self._files["summary.json"], self._files["curves.csv"])

    def iterates(self, algorithm: str, case: int = 0) -> NDArray[np.float64]:
        """The first trial's final x, with a row for each agent. It needs `"save": ["iterates"]`."""
        import numpy as np

        outcomes = self._case(case)["algorithms"]
        if algorithm not in outcomes:
            raise InputError(f"no algorithm is labelled {algorithm!r}. Choose among "
                             f"{list(outcomes)}.")
        name = f"iterates/{case}-{list(outcomes).index(algorithm)}.npy"
        if name not in self._files:
            raise InputError(f"the iterates of {algorithm!r} were not saved. " + (
                "It diverged, so make its stepsize smaller."
                if outcomes[algorithm]["status"] == "diverged" else
                'Add "save": ["iterates"] to the experiment, and run it again.'))
        iterates: NDArray[np.float64] = np.load(io.BytesIO(self._files[name]))
        return iterates

    def plot(self, x: str | None = None, y: str | None = None, case: int | None = None,
             ax: Axes | None = None) -> Axes:
        """Draws each algorithm's curve in the report's colour, with its 95% band.

        Args:
            x: A column of `curves`, such as "bytes". By default "round", or "seconds" with a clock.
            y: Another column. By default "error", or the first metric when no x* is known.
            case: The index of a case of a sweep. By default the first, which the title names.
            ax: The axes to draw on. By default those of a new figure.
        """
        from edas._plot import draw

        index = 0 if case is None else case
        outcome = self._case(index)
        rows = self.curves[self.curves["case"] == index].loc[:, "algorithm":]
        trials = outcome["parameters"].get("trials") or self.summary["experiment"].get("trials", 1)
        return draw(rows, outcome, trials, _core.looks(self._files["summary.json"]), x, y, ax)

    @staticmethod
    def _parameters(case: Any) -> dict[str, Any]:
        """Lists and objects become JSON text, by which a data frame can be grouped."""
        return {key: json.dumps(value, separators=(",", ":"), ensure_ascii=False)
                if isinstance(value, (dict, list)) else value
                for key, value in case["parameters"].items()}

    def _case(self, index: int) -> Any:
        cases = self.summary["cases"]
        if index not in range(len(cases)):
            raise InputError(f"there is no case {index!r}. Give an index from 0 to "
                             f"{len(cases) - 1}.")
        return cases[index]

    def __repr__(self) -> str:
        return self.table.to_string(index=False)

    def _repr_html_(self) -> str:
        # The frame keeps the report's styles and script apart from the notebook's.
        page = self.report.replace("<head>", "<head>" + INLINE_HEAD, 1)
        return (f'<iframe title="edas report" sandbox="allow-scripts" style="width: 100%; height: '
                f'{REPORT_PIXELS}px; border: 0" srcdoc="{html.escape(page)}"></iframe>')


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens the result folder of a finished run, whether Python or the command wrote it."""
    path = Path(folder).expanduser()
    return Results(_core.read_folder(path), path.absolute())


def read_table(content: bytes, texts: range) -> pd.DataFrame:
    """The columns at the positions `texts` lose the apostrophe that guards them from formulas."""
    import numpy as np
    import pandas as pd

    def column(position: int, name: str) -> Any:
        cells = [row[position] for row in rows]
        if position in texts:
            return [cell.removeprefix("'") for cell in cells]
        # Unlike that of pandas before version 3.1, Python's float is exact.
        numbers = np.array([float(cell or "nan") for cell in cells])
        return numbers.astype(int) if name in ("case", "agent", "round") else numbers

    # A swept list can be longer than the reader's usual limit on a cell.
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))
    header, *rows = filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    return pd.DataFrame({name: column(position, name) for position, name in enumerate(header)})
