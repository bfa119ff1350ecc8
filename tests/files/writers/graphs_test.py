"""Random graphs, written by NetworkX, pandas, NumPy and SciPy."""

import json
import pickle
import random
from pathlib import Path

from harness import SEEDS, Harness

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

NAMINGS = {
    "from 0": lambda i: i,
    "from 1": lambda i: i + 1,
    "ids": lambda i: 1000 + 37 * i,
    "words": lambda i: f"Zürich{i}",
    "tuples": lambda i: (i // 3, i % 3),
    "spaces": lambda i: ["New York", "Oslo", "La Paz", "Rio de Janeiro"][i % 4] + "ab"[i % 2] * i,
}
SEPARATORS = (",", ";", "\t")
harness = Harness(lambda keys: {"graph": keys, "problem": {"type": "quadratic"}})


def random_graph(rng):
    n = rng.choice([2, 3, 3, 4, 4, 5, 6, 9, 20])
    seed = rng.randrange(10**6)
    graph = rng.choice(
        [
            lambda: nx.cycle_graph(n),
            lambda: nx.path_graph(n),
            lambda: nx.star_graph(n - 1),
            lambda: nx.complete_graph(min(n, 6)),
            lambda: nx.from_prufer_sequence([rng.randrange(n) for _ in range(n - 2)]),
            lambda: nx.compose(
                nx.gnp_random_graph(n, 0.3, seed), nx.path_graph(rng.sample(range(n), n))
            ),
            lambda: nx.compose(
                nx.gnp_random_graph(n, 0.2, seed, directed=True),
                nx.cycle_graph(rng.sample(range(max(n, 3)), max(n, 3)), nx.DiGraph),
            ),
        ]
    )()
    weight = rng.choice([None, None, lambda: rng.randint(1, 9), lambda: rng.randint(2, 99) / 8])
    for _, _, data in graph.edges(data=True):
        data.update({"weight": weight()} if weight else {})
    return graph


def plain(name):
    """JSON writes a tuple as a list."""
    return str(name).replace("[", "(").replace("]", ")").replace(", ", ",")


def check(title, graph, name, write, by_position=False, keys=None, **allowed):
    path = harness.path(name)
    write(path)
    label = {node: i if by_position else plain(node) for i, node in enumerate(graph)}
    expected = {(label[u], label[v]) for u, v in graph.to_directed().edges}

    def is_right(result):
        names = range(result["agents"]) if by_position else list(map(plain, result["names"]))
        return (
            len(names) == len(graph)
            and {(names[u], names[v]) for u, v in result["links"]} == expected
        )

    harness.check(
        title,
        {"type": "file", "path": path, "directed": graph.is_directed(), **(keys or {})},
        is_right,
        **allowed,
    )


def json_of(content):
    return lambda path: Path(path).write_text(json.dumps(content))


def networkx_writers(title, graph, naming):
    spaces = "have spaces in them|name that holds spaces" if naming == "spaces" else None
    for separator in (" ", *SEPARATORS):
        if naming == "spaces" and separator == " ":
            for data in (True, False):
                check(
                    title,
                    graph,
                    "g.txt",
                    lambda p: nx.write_edgelist(graph, p, data=data),
                    cause=spaces,
                )
            continue
        for data in (True, False, ["weight"]):
            check(
                title,
                graph,
                "g.txt",
                lambda p: nx.write_edgelist(graph, p, delimiter=separator, data=data),
            )
        check(
            title,
            graph,
            "g.txt",
            lambda p: nx.write_adjlist(graph, p, delimiter=separator),
            answers={"format": "adjacency_list", "header": False},
        )
        check(title, graph, "g.adjlist", lambda p: nx.write_adjlist(graph, p, delimiter=separator))
        check(
            title,
            graph,
            "g.txt",
            lambda p: nx.write_multiline_adjlist(graph, p, delimiter=separator),
            cause="multiline",
        )
    for packing in ("gz", "bz2"):
        check(
            title,
            graph,
            f"g.edgelist.{packing}",
            lambda p: nx.write_weighted_edgelist(graph, p, delimiter="\t"),
        )
    check(
        title,
        graph,
        "g",
        lambda p: nx.write_gml(graph, p, stringizer=str if naming == "tuples" else None),
    )
    check(title, graph, "g", lambda p: nx.write_graphml_xml(graph, p))
    check(title, graph, "g", json_of(nx.node_link_data(graph)))
    check(title, graph, "g", json_of(list(graph.edges)))
    check(title, graph, "g", json_of(nx.adjacency_data(graph)), cause="node-link form")
    check(title, graph, "g", lambda p: nx.write_gexf(nx.relabel_nodes(graph, str), p), cause="gexf")
    check(
        title, graph, "g", lambda p: nx.write_pajek(nx.relabel_nodes(graph, str), p), cause="Pajek"
    )
    check(title, graph, "g", lambda p: Path(p).write_bytes(pickle.dumps(graph)), cause="pickle")
    if not graph.is_directed():
        check(title, graph, "g", lambda p: nx.write_graph6(graph, p), cause="graph6")
        check(title, graph, "g", lambda p: nx.write_sparse6(graph, p), cause="sparse6")


def open_questions(frame, index, header):
    """Nothing in the file may tell an index without a name, or names that are no usual ones."""
    answers = {"format": "numbered_edges"} if index and not header else {}
    return answers | ({"header": True} if header and frame.columns[0] != "source" else {})


def pandas_writers(title, graph, rng):
    named = nx.to_pandas_edgelist(graph)
    named = named[["source", "target", *named.columns.drop(["source", "target"])]]
    frames = [
        named.set_axis([*ends, "weight"][: named.shape[1]], axis=1)
        for ends in (("source", "target"), ("node1", "node2"), ("fbus", "tbus"), ("u", "v"))
    ]
    frames.append(named.set_axis(range(named.shape[1]), axis=1))
    for frame in frames:
        for index in (True, False):
            # One row alone shows nothing of its columns.
            for header in (True, False) if len(frame) > 1 else (True,):
                separator = rng.choice(SEPARATORS)
                check(
                    title,
                    graph,
                    "g.csv",
                    lambda p: frame.to_csv(p, sep=separator, index=index, header=header),
                    answers=open_questions(frame, index, header),
                )
    for frame in frames[:3]:
        check(
            title,
            graph,
            "g.csv",
            lambda p: frame.to_csv(p, index_label="edge_id"),
            answers={"format": "numbered_edges"},
        )
    for packing in ("gz", "bz2", "xz", "zip"):
        check(title, graph, f"g.csv.{packing}", named.to_csv)
    check(title, graph, "g", lambda p: named.to_json(p, orient="records"))
    check(title, graph, "g", named.to_pickle, cause="pickle")

    names = [str(node) for node in graph]
    for dtype in (int, float, bool):
        matrix = nx.to_numpy_array(graph, weight="weight" if dtype is float else None).astype(dtype)
        for frame in (pd.DataFrame(matrix), pd.DataFrame(matrix, names, names)):
            for index, header in ((True, True), (False, True), (False, False)):
                separator = rng.choice(SEPARATORS)
                check(
                    title,
                    graph,
                    "g.csv",
                    lambda p: frame.to_csv(p, sep=separator, index=index, header=header),
                    by_position=True,
                    answers={"format": "adjacency_matrix", "header": header},
                )


def array_writers(title, graph, rng):
    def check_array(name, write, **more):
        check(title, graph, name, write, by_position=True, **more)

    adjacency = nx.to_numpy_array(graph)
    pattern = adjacency != 0
    matrices = (adjacency, np.diag(adjacency.sum(axis=1)) - adjacency, pattern + np.eye(len(graph)))
    as_matrix = {"format": "adjacency_matrix"}
    for matrix in matrices:
        for options in ({}, {"fmt": "%g", "delimiter": ","}, {"fmt": "%.3f", "header": "a graph"}):
            check_array("g.txt", lambda p: np.savetxt(p, matrix, **options), answers=as_matrix)
        check_array("g.json", json_of(matrix.tolist()), answers=as_matrix)
        check_array("g.npy", lambda p: np.save(p, np.asfortranarray(matrix)), answers=as_matrix)
        check_array("g.mtx", lambda p: scipy.io.mmwrite(p, scipy.sparse.coo_matrix(matrix)))
    for dtype in "? i1 u1 <i2 >u2 >i4 u4 i8 >u8 f2 >f4 f8 longdouble".split():
        check_array("g.npy", lambda p: np.save(p, pattern.astype(dtype)), answers=as_matrix)
    for form in ("csr", "csc", "coo", "dia", "bsr"):
        sparse = scipy.sparse.coo_matrix(adjacency).asformat(form)
        check_array(
            "g.npz", lambda p: scipy.sparse.save_npz(p, sparse, compressed=rng.random() < 0.5)
        )
    positions = np.ones((len(graph), 2 if len(graph) > 2 else 3))
    check_array("g.npz", lambda p: np.savez(p, pos=positions, A=adjacency), answers=as_matrix)
    check_array(
        "g.npz",
        lambda p: np.savez_compressed(p, B=np.ones((4, 4)), apart=np.eye(4), A=adjacency, n=3),
        answers={"array": "A", **as_matrix},
    )
    check_array(
        "g.npy", lambda p: np.save(p, scipy.sparse.csr_matrix(adjacency)), cause="never unpickles"
    )
    check_array("g.npy", lambda p: np.save(p, adjacency * 1j), cause="complex")
    for options in ({}, {"do_compression": True}, {"format": "4"}):
        for matrix in (
            adjacency,
            pattern,
            scipy.sparse.csc_matrix(adjacency),
            scipy.sparse.csc_matrix(pattern),
        ):
            check_array(
                "g.mat",
                lambda p: scipy.io.savemat(
                    p, {"n": len(graph), "A": matrix, "note": "x"}, **options
                ),
                answers=as_matrix,
            )
    check_array(
        "g.mat",
        lambda p: scipy.io.savemat(p, {"Problem": {"name": "g", "A": adjacency}}),
        answers=as_matrix,
    )

    pairs = np.argwhere(pattern)
    for separator in (" ", *SEPARATORS):
        for rows in (pairs, np.column_stack([pairs, adjacency[pattern]])):
            check_array("g.txt", lambda p: np.savetxt(p, rows, "%g", separator))
    check_array("g.txt", lambda p: np.savetxt(p, pairs))
    check_array("g.npy", lambda p: np.save(p, pairs))
    check_array("g.npy", lambda p: np.save(p, pairs.T), cause="2 x 3")
    if not graph.is_directed():
        check_array(
            "g.json",
            json_of([np.flatnonzero(row).tolist() for row in pattern]),
            answers={"format": "neighbour_lists"},
        )


def mixing_matrix_writers(title, graph):
    adjacency = nx.to_numpy_array(graph)
    w = adjacency / (1 + adjacency.sum(axis=1).max())
    w += np.diag(1 - w.sum(axis=1))

    def is_right(result):
        found = np.diag(np.diag(w))
        found[tuple(np.transpose(result["links"]))] = result["weights"]
        return np.allclose(found, w, rtol=1e-6, atol=0)

    sparse = scipy.sparse.csr_matrix(w)
    for name, write in (
        ("w.txt", lambda p: np.savetxt(p, w)),
        ("w.npy", lambda p: np.save(p, w.astype("f4"))),
        ("w.npz", lambda p: np.savez(p, W=w, gap=0.5)),
        ("w.npz", lambda p: scipy.sparse.save_npz(p, sparse)),
        ("w.mat", lambda p: scipy.io.savemat(p, {"W": sparse})),
        ("w.mat", lambda p: scipy.io.savemat(p, {"W": w}, do_compression=True)),
        ("w.mtx", lambda p: scipy.io.mmwrite(p, w)),
        ("w.csv", lambda p: pd.DataFrame(w).to_csv(p)),
        ("w.csv.xz", lambda p: pd.DataFrame(w).to_csv(p, index=False)),
    ):
        write(harness.path(name))
        harness.check(title, {"type": "matrix", "path": harness.path(name)}, is_right)


for seed in range(SEEDS):
    rng = random.Random(seed)
    numbered = random_graph(rng)
    array_writers(f"seed {seed}", numbered, rng)
    if not numbered.is_directed():
        mixing_matrix_writers(f"seed {seed}", numbered)
    for naming, name_of in NAMINGS.items():
        graph = nx.relabel_nodes(numbered, name_of)
        networkx_writers(f"seed {seed}, {naming}", graph, naming)
        pandas_writers(f"seed {seed}, {naming}", graph, rng)
harness.finish()
