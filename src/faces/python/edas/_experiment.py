"""Turns an experiment with Python objects in it into JSON, and the inputs that the JSON names.

Nothing is validated here but what JSON cannot express. The library judges the rest.
"""
import json
import math
import numbers
import os
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edas import _formats as formats
from edas import _graphs as graphs
from edas._errors import InputError
from edas._evaluator import Evaluator
from edas._problem import Problem

DEEPEST = 40  # beyond the library's own limit, so this only catches what contains itself
SAMPLE_KEYS = ("problem.data", "problem.test")


def is_graph_key(key: str) -> bool:
    return key == "graph" or key.rpartition(".")[0] == "graph.graphs"


def unused(name: str, taken: Container[str]) -> str:
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name}-{count}"
    return candidate


class Encoder:
    """Collects the files and problems of one experiment. A key is dotted, as in a sweep."""

    def __init__(self, resumed: Path | None = None) -> None:
        tables = resumed.glob("inputs/graph*.csv") if resumed else ()
        self._stored_tables = {table.read_bytes() for table in tables}
        self.files: dict[str, bytes] = {}
        self.problems: dict[str, Evaluator] = {}

    def text(self, value: Any, key: str = "") -> str:
        return json.dumps(self._plain(value, key))

    def settings(self, given: Any) -> list[str]:
        if isinstance(given, Mapping):
            return [f"{key}={self.text(value, str(key))}" for key, value in given.items()]
        settings = [given] if isinstance(given, str) else list(given or [])
        if not all(isinstance(setting, str) for setting in settings):
            raise InputError('set: give a dict of dotted keys, as in {"graph.nodes": 40}.')
        return settings

    def _plain(self, value: Any, key: str) -> Any:
        if key.count(".") > DEEPEST:
            raise InputError(f"{key.partition('.')[0]}: this contains itself, or is nested too "
                             "deeply. Give plain dicts and lists.")
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if getattr(value, "ndim", None) == 0:
            value = value.item()
        if value is None or isinstance(value, (str, int)):
            return value
        if isinstance(value, numbers.Real):
            if not math.isfinite(value):
                raise InputError(f"{key}: {value} is not a finite number. Correct it, or leave "
                                 "the key out.")
            return float(value)
        section, _, swept = key.partition(".")
        if section in ("sweep", "tune") and swept:
            return self._axis(value, swept.replace(" ", "").split(","))
        if isinstance(value, Problem):
            return self._problem(value)
        value = self._as_section(value, key)
        if formats.is_mapping(value):
            return {str(name): self._plain(item, f"{key}.{name}" if key else str(name))
                    for name, item in value.items() if item is not None}
        if key.rpartition(".")[2] in ("path", "labels"):
            return self._file(value, key)
        return [self._plain(item, f"{key}.{index}")
                for index, item in enumerate(as_list(value, key))]

    def _axis(self, values: Any, keys: list[str]) -> Any:
        if len(keys) == 1:
            return [self._plain(value, keys[0]) for value in as_list(values, keys[0])]
        rows = [as_list(row, ",".join(keys)) for row in as_list(values, ",".join(keys))]
        # A value too many goes through as well, for the library to refuse.
        return [[self._plain(value, keys[min(index, len(keys) - 1)])
                 for index, value in enumerate(row)] for row in rows]

    def _as_section(self, value: Any, key: str) -> Any:
        """Spells out the short forms, in which an object stands for its whole section."""
        if is_graph_key(key):
            section = dict(value) if formats.is_mapping(value) else {"path": value}
            if formats.is_array(section.get("values")) and "path" not in section:
                section["path"] = section.pop("values")
            source: Any = section.get("path")
            if graphs.is_network(source):
                return {"type": "file", "directed": source.is_directed()} | section
            if isinstance(source, pd.DataFrame):
                if not self._is_stored(source):
                    return graphs.with_stated_format(section)
                return {"type": "matrix" if graphs.is_square_table(source) else "file"} | section
            return {"type": "matrix"} | section if formats.is_array(source) else value
        if key in SAMPLE_KEYS:
            section = dict(value) if formats.is_mapping(value) else {"path": value}
            source = section.get("path")
            if is_pair(source) and "labels" not in section:
                section["path"], section["labels"] = source
            return section
        return value

    def _is_stored(self, frame: pd.DataFrame) -> bool:
        """A run goes on only with the files that it began with, and 0.5.0 wrote others."""
        return bool(self._stored_tables) and graphs.text_of_0_5_0(frame) in self._stored_tables

    def _file(self, value: Any, key: str) -> str:
        if graphs.is_network(value):
            extension, content = graphs.network_file(value)
        elif isinstance(value, pd.DataFrame) and key.startswith("graph."):
            extension, content = ((".csv", graphs.text_of_0_5_0(value)) if self._is_stored(value)
                                  else graphs.table_file(value, key))
        elif isinstance(value, pd.DataFrame) and key.endswith(".path"):
            extension, content = formats.columns_file(value, key)
        elif formats.is_array(value) or isinstance(value, (list, tuple, range)):
            extension, content = formats.array_file(value, key)
        else:
            raise InputError(f"{key}: edas cannot read a {type(value).__name__}. Give a path, an "
                             "array, a data frame or a NetworkX graph.")
        # Equal contents share a name, so that the cases of a sweep share what is built from them.
        for name, earlier in self.files.items():
            if earlier == content:
                return name
        stem = "".join(c if c.isalnum() or c == "." else "_" for c in key.removesuffix(".path"))
        taken = {os.path.splitext(name)[0] for name in self.files}
        name = unused(f"inputs/{stem}", taken) + extension
        self.files[name] = content
        return name

    def _problem(self, problem: Problem) -> dict[str, Any]:
        name = unused(getattr(problem.gradient, "__name__", "gradient").strip("<>"), self.problems)
        self.problems[name] = Evaluator(problem)
        return {"type": "python", "name": name, "dimension": problem.dimension}


def is_pair(value: Any) -> bool:
    return isinstance(value, (tuple, list)) and len(value) == 2 and (
        isinstance(value, tuple) or formats.is_array(value[0]))


def as_list(value: Any, key: str) -> list[Any]:
    if isinstance(value, (list, tuple, range)):
        return list(value)
    if formats.is_array(value) and not formats.is_sparse(value) and np.ndim(value) > 0:
        return list(formats.plain_array(value, key))
    raise InputError(f"{key}: edas cannot read a {type(value).__name__} here. Give a number, a "
                     "text, a list or a dict.")
