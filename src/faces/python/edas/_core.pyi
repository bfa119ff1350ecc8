"""The C++ library. It is private to the package, and may change in any release."""
from os import PathLike

from edas._evaluator import Evaluator


class Run:
    """A run or a check, which begins at once on a thread of its own."""

    def __init__(self, file: str | PathLike[str], text: str, settings: list[str],
                 files: dict[str, bytes], problems: dict[str, Evaluator], only_check: bool = False,
                 folder: str | PathLike[str] = "", threads: int = 0, resume: bool = False,
                 force: bool = False) -> None: ...

    def serve(self, seconds: float) -> bool:
        """Answers its calls to the problems for so long, and says whether it has ended."""

    def call_seconds(self) -> float:
        """About the longest that a recent call took."""

    def progress(self) -> tuple[float, bool]:
        """The share that is done, and whether that is of the tuning."""

    def take_warnings(self) -> list[str]: ...

    def stop(self) -> None:
        """Asks it to save its work and end."""

    def abandon(self) -> None:
        """Stops it, and refuses its further calls."""

    def saves_trials(self) -> bool: ...

    def take_files(self) -> dict[str, bytes]:
        """The results by file name; none if the run to resume had finished."""


def version() -> str: ...


def read_folder(folder: str | PathLike[str]) -> dict[str, bytes]: ...


def edge_columns(header: list[str], place: str) -> tuple[int, int, int | None]:
    """Those of the source, the target and Gephi's type, by the rule for a file's header."""


def student_factor(values: float) -> float:
    """The standard errors to each side in the 95% interval of a mean of so many values."""


def looks(summary: bytes) -> dict[str, tuple[str, str, float]]:
    """The report's colour, dashes and line width for each label."""


def report(summary: bytes, curves: bytes) -> str: ...


def command_line(arguments: list[bytes]) -> int: ...
