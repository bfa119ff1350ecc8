"""An object must give the curves that the same input gives as a file, or as plain JSON."""
import copy
import random
from pathlib import Path

import edas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp


@pytest.fixture
def same(small, by_command):
    def compare(with_objects, with_files):
        results = edas.run(small | with_objects, output="objects", force=True)
        reference = edas.load(by_command(small | with_files))
        assert results.curves["error"].equals(reference.curves["error"])
        assert results.curves["error"].notna().all()
        return results

    return compare


@pytest.fixture
def table():
    rng = np.random.default_rng(2)
    return pd.DataFrame({
        "größe/cm": rng.normal(size=60), "count": rng.integers(9, size=60),
        "flag": rng.random(60) < 0.5, "town": rng.choice(["Åre", "Bad Ems", "a,b"], 60),
        "kind": rng.choice(["yes", "no"], 60)})


def logistic(data, **keys):
    return {"problem": {"type": "logistic", "data": data, **keys}}


def test_networkx_names_and_edge_attributes(same):
    graph = nx.Graph()
    for a, b, km in [("Oslo", "=Bergen", 300), ("=Bergen", "Tromsø", np.float32(1200)),
                     ("Tromsø", "NA", np.int64(5))]:
        graph.add_edge(a, b, km=km, source="a survey", colour=object())
    nx.set_node_attributes(graph, {node: f"label {i}" for i, node in enumerate(graph)}, "label")
    Path("towns.csv").write_text("from,to,km\nOslo,=Bergen,300\n=Bergen,Tromsø,1200\nTromsø,NA,5\n")
    clock = {"rounds": None, "seconds": 2, "clock": {
        "compute": 0.01, "latency": {"type": "attribute", "name": "km", "scale": 1e-4}}}
    results = same(clock | {"graph": graph},
                   clock | {"graph": {"type": "file", "path": "towns.csv"}})
    assert list(results.nodes["name"]) == list(graph)


def test_networkx_kinds(same):
    same({"graph": nx.MultiGraph(nx.cycle_graph(6))}, {})
    same({"graph": nx.relabel_nodes(nx.cycle_graph(6), lambda i: np.int64(5 - i))}, {})
    grid = same({"graph": {"path": nx.grid_2d_graph(2, 3), "weights": "metropolis"}},
                {"graph": {"type": "grid", "rows": 2, "cols": 3, "weights": "metropolis"}})
    assert grid.nodes["name"][4] == "(1, 1)"
    pushing = {"algorithms": ["gradient_push"]}
    same(pushing | {"graph": nx.cycle_graph(6, nx.DiGraph)},
         pushing | {"graph": {"type": "directed_ring", "nodes": 6}})
    halves = [[[0, 1], [2, 3]], [[1, 2], [3, 0]]]
    same({"graph": {"type": "sequence", "graphs": [nx.Graph(edges) for edges in halves]}},
         {"graph": {"type": "sequence", "graphs": [{"type": "edges", "edges": e} for e in halves]}})


def test_networkx_positions_reach_the_report(small):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {i: np.array([i, i * i]) for i in graph}, "pos")
    assert edas.check(small | {"graph": graph})["cases"][0]["graph"]["positions"] == [
        [0.25, 0], [0.5, 0.25], [0.75, 1]]


def test_nodes_that_print_alike_are_refused(small):
    with pytest.raises(edas.InputError, match='"1"'):
        edas.run(small | {"graph": nx.Graph([(1, "1"), (1, 2)])})


def test_matrices(same):
    w = np.array([[0.75, 0.25, 0], [0.25, 0.25, 0.5], [0, 0.5, 0.5]])
    plain = {"graph": {"type": "matrix", "values": w.tolist()}}
    for form in (w, np.asfortranarray(w), w.astype(">f4"), sp.coo_matrix(w), sp.lil_array(w),
                 sp.dok_matrix(w), sp.dok_array(w), {"values": sp.dok_matrix(w)},
                 pd.DataFrame(w), {"type": "matrix", "values": w}, {"path": w}):
        same({"graph": form}, plain)
    named = same({"graph": pd.DataFrame(w, list("abc"), list("abc"))}, plain)
    assert named.summary["cases"][0]["graph"]["nodes"] == 3
    ring = nx.cycle_graph(6)
    same({"graph": {"type": "file", "path": nx.to_scipy_sparse_array(ring)}}, {})
    same({"graph": {"type": "edges", "edges": np.array(ring.edges)}}, {})
    same({"graph": nx.to_pandas_edgelist(ring)}, {})
    same({"graph": pd.DataFrame(nx.to_numpy_array(ring), columns=list("abcdef"))}, {})
    same({"graph": {"type": "matrix", "path": pd.DataFrame(w, columns=list("abc"))}}, plain)


NAMINGS = [range(9), range(1, 10), ["007", "7", "7.0", "1", "01", "2", "3", "4", "5"],
           ["source", "target", "NA", "#1", "a,b", 'say "x"', "{c}", "d:", "New York"],
           ["hub", "x", 1, 2, 3, 4, 5, 6, 7], [(i // 3, i % 3) for i in range(9)]]


@pytest.mark.parametrize("seed", range(40))
def test_a_frame_gives_its_graph_and_names_with_no_doubt(small, seed):
    draw = random.Random(seed)
    size = draw.choice([2, 3, 4, 5, 9])
    graph = nx.from_prufer_sequence([draw.randrange(size) for _ in range(size - 2)])
    graph = nx.relabel_nodes(graph, dict(enumerate(NAMINGS[seed % len(NAMINGS)])))
    expected = edas.run(small | {"graph": graph, "problem": {"type": "near_sharp"}})
    rows = [(u, v, draw.randint(1, 9)) for u, v in graph.edges]
    names = [str(node) for node in graph]
    matrix = pd.DataFrame(nx.to_numpy_array(graph), names, names)
    for frame in (pd.DataFrame(rows), pd.DataFrame(rows).iloc[:, :2],
                  pd.DataFrame(rows, columns=["u", "v", "w"]),
                  pd.DataFrame(rows, columns=["to", "from", "w"]).iloc[:, ::-1],
                  {"type": "file", "path": matrix}, matrix.iloc[::-1],
                  matrix.reset_index()):
        results = edas.run(small | {"graph": frame, "problem": {"type": "near_sharp"}})
        case = results.summary["cases"][0]
        assert sorted(results.nodes["name"]) == sorted(names)
        for fact in ("edges", "lambda_2", "lambda_n"):
            assert case["graph"][fact] == pytest.approx(expected.summary["cases"][0]["graph"][fact])
        assert not any("graph.header" in text or ", or to" in text for text in case["warnings"])


def test_the_columns_of_a_frame_are_never_an_edge(small):
    checked = edas.check(small | {"graph": pd.DataFrame([(1, 2), (2, 3), (3, 0)])})["cases"][0]
    assert (checked["graph"]["nodes"], checked["graph"]["edges"], checked["warnings"]) == (4, 3, [])


def test_a_frame_of_edges_takes_the_keys_of_a_file(same, small):
    frame = pd.DataFrame({"id": [7, 8, 9], "a": [0, 1, 2], "b": [1.0, 2.0, 0.0], "ms": [1, 50, 9]})
    frame.to_csv("g.csv", index=False)
    keys = {"type": "file", "format": "numbered_edges", "header": True}
    clock = {"rounds": None, "seconds": 1, "clock": {
        "compute": 0.01, "latency": {"type": "attribute", "name": "ms", "scale": 1e-3}}}
    same(clock | {"graph": keys | {"path": frame}}, clock | {"graph": keys | {"path": "g.csv"}})
    gephi = pd.DataFrame({"Source": [0, 1, 2], "Target": [1, 2, 0],
                          "Type": ["Directed", "Undirected", "Directed"]})
    pushing = {"algorithms": ["sgp"]}
    same(pushing | {"graph": {"path": gephi, "directed": True}}, pushing | {"graph": {
        "type": "edges", "edges": [[0, 1], [1, 2], [2, 1], [2, 0]], "directed": True}})
    with pytest.raises(edas.InputError, match="the row 1 has no node in the column 'b'"):
        edas.check(small | {"graph": pd.DataFrame({"a": [0, 1, 2], "b": [1, None, 0]})})


def test_samples_as_arrays(same, table):
    numbers = table.drop(columns=["town", "kind"]).astype(float)
    numbers.assign(kind=table["kind"]).to_csv("table.csv", index=False)
    x, y = numbers.to_numpy(), table["kind"]
    for data in [(x, y), [x, y.to_numpy()], (x.tolist(), list(y)), (x, y == "yes"),
                 (table.drop(columns=["town", "kind"]), y.astype("category")),
                 (pd.DataFrame(x), y.to_frame()), {"path": x, "labels": y}, {"path": (x, y)}]:
        same(logistic(data), logistic({"path": "table.csv"}))
    sp.save_npz("x.npz", sp.csr_matrix(x))
    np.save("y.npy", y.to_numpy(str))
    for data in [(sp.csc_array(x), y), (sp.dok_matrix(x), y),
                 {"path": sp.dok_array(x), "labels": y}]:
        same(logistic(data), logistic({"path": "x.npz", "labels": "y.npy"}))


def test_a_data_frame_takes_the_keys_of_a_table(same, table):
    table.loc[3, "größe/cm"] = np.nan
    table["count"] = table["count"].astype("Int64").mask(table.index == 5)
    table["town"] = table["town"].mask(table.index == 7)
    table["kind"] = table["kind"].mask(table.index == 9)
    table.insert(0, "when", pd.date_range("2020-01-01", periods=60))
    table.to_csv("table.csv", index=False)
    table.iloc[:20, ::-1].to_csv("test.csv", index=False)
    for one_hot in (True, ["town", "count"]):
        keys = {"label_column": "kind", "ignore_columns": ["when"], "one_hot": one_hot,
                "missing": "drop", "standardize": True}
        scored = {"metrics": ["test_loss"]}
        with pytest.warns(edas.ExperimentWarning, match="dropped 4 rows"):
            results = same(
                scored | logistic({"path": table} | keys, test=table.iloc[:20, ::-1]),
                scored | logistic({"path": "table.csv"} | keys, test={"path": "test.csv"}))
        assert results.curves["test_loss"].equals(edas.load("reference").curves["test_loss"])


def test_columns_may_have_the_names_of_the_parts_of_a_sparse_matrix(same, table):
    table = table.drop(columns="town").set_axis(["format", "shape", "data", "indices"], axis=1)
    table.to_csv("table.csv", index=False)
    same(logistic(table), logistic({"path": "table.csv"}))


@pytest.mark.parametrize("spoil, words", [
    (lambda t: t, r'column 4 \("town"\) holds text'),
    (lambda t: t.assign(town=np.inf), r'sample 1, column 4 \("town"\): a value is infinite'),
    (lambda t: t.assign(town=None), "missing"),
    (lambda t: t[["kind"]], "no feature"),
    (lambda t: (t[["count"]], t["kind"][1:]), "59 labels"),
    (lambda t: (np.ma.masked_greater(np.eye(60, 3), 0), t["kind"]), "missing"),
])
def test_bad_samples_are_refused(small, table, spoil, words):
    with pytest.raises(edas.InputError, match=words):
        edas.check(small | logistic(spoil(table)))


def test_numpy_numbers_anywhere(same):
    centers = np.random.default_rng(3).normal(size=(6, 2))
    same({"trials": np.int16(20), "seed": np.uint64(2**63 + 1), "initial": np.array([1.0, 2]),
          "problem": {"type": "quadratic", "centers": centers, "noise": np.array(0.5)},
          "network": {"period": {np.int64(2): np.int8(3)}},
          "sweep": {"stepsize": np.linspace(0.01, 0.02, 2),
                    "graph.nodes,rounds": np.array([[6, 9]])}},
         {"seed": 2**63 + 1, "initial": [1, 2], "network": {"period": {"2": 3}}, "rounds": 9,
          "problem": {"type": "quadratic", "centers": centers.tolist(), "noise": 0.5},
          "sweep": {"stepsize": [0.01, 0.02]}})


def test_objects_in_sweeps_and_settings(same, small, command):
    types = [{"type": "path", "nodes": 5}, {"type": "star", "nodes": 5}]
    sweep = {"sweep": {"graph,rounds": [(nx.path_graph(5), 20), (nx.star_graph(4), 30)]}}
    before = copy.copy(sweep["sweep"])
    results = same(sweep, {"sweep": {"graph,rounds": [[types[0], 20], [types[1], 30]]}})
    assert sweep["sweep"] == before
    command("run", "objects/experiment.json", "-o", "again")
    assert Path("again/curves.csv").read_bytes() == Path("objects/curves.csv").read_bytes()
    changed = edas.run(small, set={"graph": nx.star_graph(4), "rounds": 30})
    assert list(changed.curves["error"]) == list(results.curves.query("case == 1")["error"])
