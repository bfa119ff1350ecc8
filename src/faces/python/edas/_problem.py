"""Problems whose gradients are computed in Python."""
from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from edas._errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Numbers = NDArray[np.float64]
    Gradient = Callable[[Numbers, NDArray[np.int64], np.random.Generator], Any]


class Problem:
    """Your own costs, to serve as the `problem` of an experiment.

    Args:
        gradient: `gradient(x, agents, rng)` gets an (m, dimension) array of points, the m agents'
            indices and a seeded `numpy.random.Generator`. It returns the stochastic gradient of
            agent `agents[r]` at `x[r]` in row r, as an array of NumPy, PyTorch or JAX. An agent
            may have several rows, one for each trial. Take every random number from `rng`.
        dimension: The length of x.
        optimum: The minimiser of the agents' mean cost, from which errors are measured.
        loss: `loss(x)` returns the agents' mean cost at one point, for the metric `loss`.

    Both functions run on the thread that called `edas.run`, one call at a time.
    """

    gradient: Gradient
    dimension: int
    optimum: Numbers | None
    loss: Callable[[Numbers], Any] | None

    def __init__(self, gradient: Gradient, dimension: int, optimum: ArrayLike | None = None,
                 loss: Callable[[Numbers], Any] | None = None) -> None:
        from edas._evaluator import real_numbers  # with NumPy, which the command does not need

        if not callable(gradient) or not (loss is None or callable(loss)):
            raise InputError("edas.Problem: gradient and loss must be functions. Pass them without "
                             "calling them.")
        if not isinstance(dimension, numbers.Integral) or dimension < 1:
            raise InputError(f"edas.Problem: dimension is {dimension!r}. Give the length of x, as "
                             "a whole number from 1.")
        self.gradient = gradient
        self.dimension = int(dimension)
        self.optimum = None if optimum is None else real_numbers(optimum, "optimum").copy()
        self.loss = loss
        if self.optimum is not None and self.optimum.size != dimension:
            raise InputError(f"edas.Problem: optimum has the shape {self.optimum.shape}, but "
                             f"dimension is {dimension}. Give one number for each coordinate.")
