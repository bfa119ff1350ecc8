#!/usr/bin/python3
"""Computes the CSV files beside this script in NumPy, with no code from edas.

It compares its numbers with the stored ones, or with --write replaces them. It takes minutes.
"""
import argparse
import csv
import gzip
import math
import sys
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
GRAPHS = [("ring", n) for n in (10, 20, 40, 60)] + [("grid", n) for n in (16, 49, 81, 121)]
ALGORITHMS = ["edas", "dsgd", "dsgt", "sgd"]
NOISE = 0.1
LONGEST_RUN = 200_000


def lazy_metropolis(kind, agents):
    if kind == "ring":
        links = np.roll(np.eye(agents), 1, axis=1)
    else:
        side = math.isqrt(agents)
        links = np.kron(np.eye(side), np.eye(side, k=1)) + np.kron(np.eye(side, k=1), np.eye(side))
    links += links.T
    degrees = links.sum(axis=1)
    weights = links / (2 * np.maximum.outer(degrees, degrees))
    return weights + np.diag(1 - weights.sum(axis=1))


def step(algorithm, mix, alpha, x, memory, gradient):
    """One iteration. EDAS remembers its last half-step, and DSGT its tracker less the gradient."""
    if algorithm == "dsgt":
        tracker = memory + gradient
        return mix(x - alpha * tracker), mix(tracker) - gradient
    half = x - alpha * gradient
    return mix(half + x - memory if algorithm == "edas" else half), half


def expected_errors(algorithm, eigenvalues, eigenvectors):
    """Along each eigenvector of W, the mean and covariance of (x, memory) follow a linear map."""
    agents = len(eigenvalues)
    curvature = math.sqrt(agents)
    centers = eigenvectors.T @ (eigenvalues * np.sqrt(np.arange(1, agents + 1)))
    consensus = np.arange(agents) == agents - 1
    optimum = centers * consensus
    factors = 1.0 * consensus if algorithm == "sgd" else eigenvalues

    def linear_map(alpha):
        """What becomes of a unit of x, of memory, and of noise in the gradient."""
        inputs = np.array([[1, 0, 0], [0, 1, 0], [curvature, 0, 1]])
        outputs = step(algorithm, lambda v: factors[:, None] * v, alpha, *inputs)
        return np.stack(np.broadcast_arrays(*outputs), axis=1)

    fixed = linear_map(0)
    per_alpha = linear_map(1) - fixed
    # The third entry is the rest of the gradient: minus curvature times centre, plus noise.
    mean = np.zeros((agents, 3, 1))
    mean[:, 2, 0] = -curvature * centers
    covariance = np.zeros((agents, 3, 3))
    covariance[:, 2, 2] = NOISE ** 2
    errors = np.empty(LONGEST_RUN + 1)
    for k in range(LONGEST_RUN + 1):
        errors[k] = ((mean[:, 0, 0] - optimum) ** 2 + covariance[:, 0, 0]).sum() / agents
        matrix = fixed + 20 / (k + 200) * per_alpha
        mean[:, :2] = matrix @ mean
        covariance[:, :2, :2] = matrix @ covariance @ matrix.transpose(0, 2, 1)
    return errors


def near_sharp():
    curves = [["graph", "nodes", "algorithm", "round", "expected_error"]]
    times = [["graph", "nodes", "spectral_gap", "lambda_n", "edas", "dsgt"]]
    for kind, agents in GRAPHS:
        eigenvalues, eigenvectors = np.linalg.eigh(lazy_metropolis(kind, agents))
        eigenvalues[-1] = 1  # EDAS would add up its rounding error
        errors = {name: expected_errors(name, eigenvalues, eigenvectors) for name in ALGORITHMS}
        curves += [[kind, agents, name, k, f"{errors[name][k]:.9e}"] for name in ALGORITHMS
                   for k in (0, 1, 2, 10, 100, 1000, 10_000, 100_000)]
        lasting = [np.flatnonzero(errors[name] > 2 * errors["sgd"])[-1] + 1
                   for name in ("edas", "dsgt")]
        spectrum = [f"{value:.10f}" for value in (1 - eigenvalues[-2], abs(eigenvalues[0]))]
        times.append([kind, agents, *spectrum, *lasting])
    return {"near_sharp_expected_error.csv": curves, "near_sharp_transient_time.csv": times}


def full_batch_mnist(folder):
    """Digits 1 and 2 in file order, 100 for each agent of a 20-ring, with rho = 1."""
    def read(name, header):
        return np.frombuffer(gzip.decompress((folder / name).read_bytes()), np.uint8, offset=header)

    labels = read("train-labels-idx1-ubyte.gz", 8)
    chosen = np.flatnonzero((labels == 1) | (labels == 2))[:2000]
    pixels = read("train-images-idx3-ubyte.gz", 16).reshape(-1, 784)[chosen] / 255
    signs = np.where(labels[chosen] == 1, 1, -1)[:, None]
    samples = (signs * np.hstack([pixels, np.ones((2000, 1))])).reshape(20, 100, -1)

    def gradients(x):
        margins = np.einsum("isp,ip->is", samples, x)
        return x - np.einsum("isp,is->ip", samples, 1 / (1 + np.exp(margins))) / 100

    start = np.zeros((20, samples.shape[2]))
    optimum = start
    for _ in range(1000):
        optimum = optimum - 0.1 * gradients(optimum).mean(axis=0)
    rows = [["algorithm", "round", "error"]]
    for name in ALGORITHMS:
        weights = np.full((20, 20), 1 / 20) if name == "sgd" else lazy_metropolis("ring", 20)
        x = memory = start
        for k in range(101):
            if k in (0, 1, 2, 10, 30, 100):
                rows.append([name, k, f"{((x - optimum) ** 2).sum() / 20:.9e}"])
            x, memory = step(name, weights.dot, 6 / (k + 20), x, memory, gradients(x))
    return {"mnist_full_batch_error.csv": rows}


def agree(row, stored):
    """EDAS adds up rounding over a long run, and tiny errors depend on how well x* was found."""
    return all(str(a) == b or math.isclose(float(a), float(b), rel_tol=1e-5, abs_tol=1e-15)
               for a, b in zip(row, stored, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mnist", type=Path, metavar="DIR", help="adds the MNIST file")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    tables = (full_batch_mnist(arguments.mnist) if arguments.mnist else {}) | near_sharp()
    failed = False
    for name, rows in tables.items():
        if arguments.write:
            with open(HERE / name, "w", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        stored = csv.reader((HERE / name).read_text().splitlines())
        wrong = [(row, old) for row, old in zip(rows, stored, strict=True) if not agree(row, old)]
        print(f"{name}: {len(wrong)} of {len(rows) - 1} rows differ", *wrong[:5], sep="\n  ")
        failed |= bool(wrong)
    sys.exit(failed)


if __name__ == "__main__":
    main()
