"""Calls a user's Problem on behalf of the library, and checks what it returns."""
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISpawnableSeedSequence
from numpy.typing import NDArray

from edas._errors import InputError
from edas._problem import Problem

Numbers = NDArray[np.float64]
DOUBLE = np.dtype(np.float64)


class CallSeeds(ISpawnableSeedSequence):
    """Gives `rng.spawn` children of the present call's seed, and costs nothing until it is used."""

    seed: NDArray[np.uint64] | np.random.SeedSequence | None = None

    def _sequence(self) -> np.random.SeedSequence:
        if not isinstance(self.seed, np.random.SeedSequence):
            self.seed = np.random.SeedSequence(0 if self.seed is None else self.seed.tolist())
        return self.seed

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return self._sequence().generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        return self._sequence().spawn(n_children)


class CallGenerator(np.random.Generator):
    """A generator whose first normal draw in the shape of x is the library's own noise.

    That noise is fixed row by row, so all algorithms share it even under faults. It is also drawn
    ten times as fast. Any other draw is NumPy's.
    """

    noise: Numbers | None = None

    def _take_noise(self, size: Any) -> Numbers | None:
        noise = self.noise
        if noise is None or not isinstance(size, tuple) or size != noise.shape:
            return None
        self.noise = None
        return noise

    def standard_normal(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        noise = self._take_noise(size) if dtype is np.float64 and out is None else None
        return super().standard_normal(size, dtype, out) if noise is None else noise

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        is_plain = isinstance(loc, (int, float)) and isinstance(scale, (int, float)) and scale >= 0
        noise = self._take_noise(size) if is_plain else None
        return super().normal(loc, scale, size) if noise is None else loc + scale * noise


def real_numbers(value: Any, what: str) -> Numbers:
    if type(value) is np.ndarray and value.dtype is DOUBLE and value.flags.c_contiguous:
        return value
    array = np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
    if array.dtype.kind not in "biuf":
        found = repr(value) if array.ndim == 0 else f"an array of {array.dtype}"
        raise InputError(f"edas.Problem: {what} is {found}. It must hold real numbers.")
    return np.asarray(array, np.float64, order="C")


class Evaluator:
    """A Problem as the library calls it during one run."""

    def __init__(self, problem: Problem) -> None:
        self.dimension = problem.dimension
        self.optimum = [] if problem.optimum is None else problem.optimum.ravel().tolist()
        self.has_loss = problem.loss is not None
        self._problem = problem
        self._seeds = CallSeeds()
        self._bits = np.random.SFC64(self._seeds)  # type: ignore[arg-type]
        self._state: Any = self._bits.state
        self._rng = CallGenerator(self._bits)

    def __call__(self, x: Numbers, agents: NDArray[np.int64], noise: Numbers,
                 seed: NDArray[np.uint64]) -> Numbers:
        # Making a new generator would take longer than a small gradient does.
        self._state["state"]["state"] = seed
        self._bits.state = self._state
        self._seeds.seed = seed
        self._rng.noise = noise
        shape = x.shape
        result = real_numbers(self._problem.gradient(x, agents, self._rng), "gradient's result")
        # Let go of the array, so that the library can use it again.
        self._state["state"]["state"] = self._seeds.seed = None
        if result.shape != shape:
            raise InputError(f"edas.Problem: gradient got x of the shape {shape}, but returned "
                             f"{result.shape}. Return one row for each row of x. A table by agent "
                             "needs two dimensions to combine with x, as in table[agents, None].")
        return result

    def loss(self, x: Numbers) -> float:
        assert self._problem.loss is not None
        result = real_numbers(self._problem.loss(x), "loss's result")
        if result.size != 1:
            raise InputError(f"edas.Problem: loss returned the shape {result.shape}. Return one "
                             "number, the mean of the agents' costs at x.")
        return float(result.item())
