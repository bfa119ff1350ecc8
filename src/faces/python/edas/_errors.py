class InputError(ValueError):
    """A mistake in an experiment or its inputs. The message names the place and the cure."""

    __module__ = "edas"


class ExperimentWarning(UserWarning):
    """Something doubtful about an experiment or its results, such as a diverged run."""

    __module__ = "edas"
