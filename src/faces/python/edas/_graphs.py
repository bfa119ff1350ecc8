"""Writes Python's graphs, and its tables of edges or weights, so that no reader has to guess."""
import csv
import json
import numbers
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from edas import _core
from edas import _formats as formats
from edas._errors import InputError

WIDEST_EDGE = 3  # two ends and a weight
SUM_ROUNDING = 0.05  # as the library allows in a row of W
Edge = tuple[Any, Any, dict[Any, Any]]


def is_network(value: object) -> bool:
    # NetworkX is not required, and an object of it can exist only once it is imported.
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def is_square_table(frame: pd.DataFrame) -> bool:
    return frame.index.equals(frame.columns)


def is_unnamed(frame: pd.DataFrame) -> bool:
    return frame.columns.equals(pd.RangeIndex(frame.shape[1]))


def has_marks_of_a_matrix(frame: pd.DataFrame) -> bool:
    if any(dtype.kind not in "biuf" for dtype in frame.dtypes):
        return False
    values = frame.to_numpy(float, na_value=np.nan)

    def sums_to(total: float) -> bool:
        return any(np.allclose(values.sum(axis), total, atol=SUM_ROUNDING) for axis in (0, 1))

    if sums_to(1) or (values[:, :2] % 1 > 0).any():  # a node has no fraction
        return True
    return len(values) >= WIDEST_EDGE and bool(
        np.isin(values, (0, 1)).all() or not values.diagonal().any() or sums_to(0)
        or len(values) > WIDEST_EDGE and (values == values.T).all())


def as_matrix(frame: pd.DataFrame, is_declared: bool = False) -> pd.DataFrame | None:
    """With the same names on both sides. It is None for a list of edges."""
    rows, columns = frame.shape
    # Two or three edges without names are a square table too.
    if is_square_table(frame) and not (is_unnamed(frame) and 1 < rows <= WIDEST_EDGE):
        return frame
    if not is_unnamed(frame):
        if columns == rows + 1 and list(frame.iloc[:, 0]) == list(frame.columns[1:]):
            return frame.set_index(frame.columns[0])
        if columns == rows == len(set(frame.index) & set(frame.columns)):
            return frame.loc[:, frame.index]
    if columns == rows and (is_declared or has_marks_of_a_matrix(frame)):
        return frame.set_axis(frame.columns)
    return None


def with_stated_format(section: dict[str, Any]) -> dict[str, Any]:
    """A graph's section with a data frame as its path, and the keys that say what that holds."""
    frame, stated = section["path"], section.get("format")
    if stated == "numbered_edges":
        return {"type": "file"} | section | {"path": frame.iloc[:, 1:], "format": "edges"}
    matrix: Any = as_matrix(frame, section.get("type") == "matrix" or stated == "adjacency_matrix")
    if matrix is not None and is_unnamed(matrix):
        matrix = formats.plain_array(matrix, "graph")
    if matrix is None or stated not in (None, "adjacency_matrix"):
        return {"type": "file"} | section
    if section.get("type", "matrix" if is_square_table(frame) and not stated else "file") == "file":
        return {"type": "file", "format": "adjacency_matrix"} | section | {"path": matrix}
    return {"type": "matrix"} | section | {"path": matrix}


def table_file(frame: pd.DataFrame, key: str) -> tuple[str, bytes]:
    """The extension and content."""
    matrix = as_matrix(frame)
    if matrix is None:
        return edges_file(frame, key)
    if is_unnamed(matrix):
        return formats.array_file(matrix, key)
    return ".csv", matrix_text(matrix, csv.QUOTE_NONNUMERIC)


def matrix_text(frame: pd.DataFrame, quoting: Any = csv.QUOTE_MINIMAL) -> bytes:
    return frame.rename_axis(index=None, columns=None).to_csv(quoting=quoting).encode()


def text_of_0_5_0(frame: pd.DataFrame) -> bytes:
    return matrix_text(frame) if is_square_table(frame) else frame.to_csv(index=False).encode()


def edges_file(frame: pd.DataFrame, key: str) -> tuple[str, bytes]:
    if frame.shape[1] < 2 or frame.empty:
        raise InputError(f"{key}: the data frame has the shape {frame.shape}. Give it a row for "
                         "each edge, and columns for the two ends.")
    header = [str(name) for name in frame.columns]
    source, target, kind = _core.edge_columns(header, key)
    missing = np.argwhere(frame.iloc[:, [source, target]].isna().to_numpy())
    if len(missing) > 0:
        row, end = missing[0]
        raise InputError(f"{key}: the row {frame.index[row]} has no node in the column "
                         f"{header[(source, target)[end]]!r}. Fill it in, or drop the row.")
    others = {name: column for column, name in enumerate(header) if column not in (source, target)}
    if is_unnamed(frame) and "2" in others:
        others["weight"] = 2
    edges = []
    for row in frame.itertuples(index=False, name=None):
        # A column of whole numbers turns to floats as soon as pandas sets it beside others.
        start, end = (int(node) if isinstance(node, float) and node.is_integer() else node
                      for node in (row[source], row[target]))
        attributes = {name: row[column] for name, column in others.items()}
        edges.append((start, end, attributes))
        if kind is not None and str(row[kind]).lower() == "undirected":
            edges.append((end, start, attributes))
    return ".json", json.dumps({"edges": plain_edges(edges)}).encode()


def network_file(graph: Any) -> tuple[str, bytes]:
    return ".json", json.dumps({
        "directed": graph.is_directed(),
        "nodes": [plain_attributes(data) | {"id": name_of(node)}
                  for node, data in graph.nodes(data=True)],
        "edges": plain_edges(graph.edges(data=True)),
    }).encode()


def plain_edges(edges: Iterable[Edge]) -> list[dict[str, Any]]:
    return [plain_attributes(data) | {"source": name_of(source), "target": name_of(target)}
            for source, target, data in edges]


def plain_attributes(given: dict[Any, Any]) -> dict[str, Any]:
    # In a file these two would take the place of the node's own name.
    return {str(key): plain_value(value) for key, value in given.items()
            if str(key).lower() not in ("label", "name")}


def plain_value(value: Any) -> Any:
    if isinstance(value, (tuple, list)) or getattr(value, "ndim", 0) == 1:
        return [plain_value(item) for item in value]
    if isinstance(value, numbers.Real):
        return float(value)
    return value if isinstance(value, str) else None


def name_of(node: Any) -> str:
    if isinstance(node, tuple):
        return "(" + ", ".join(map(name_of, node)) + ")"
    return str(node)
