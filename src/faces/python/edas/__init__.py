"""Simulates decentralised stochastic optimisation.

    results = edas.run({
        "trials": 100, "rounds": 5000,
        "graph": {"type": "ring", "nodes": 16},
        "problem": {"type": "quadratic"},
        "stepsize": 0.01,
        "algorithms": ["edas", "dsgd", "sgd"],
    })
    results.plot()

The command `edas list` names the algorithms, graphs and problems, and `edas show NAME` gives the
keys of one.
"""
from edas import _core
from edas._errors import ExperimentWarning, InputError
from edas._problem import Problem
from edas._results import Results, load
from edas._run import Description, check, run

__all__ = ["Description", "ExperimentWarning", "InputError", "Problem", "Results", "check", "load",
           "run"]
__version__: str = _core.version()
