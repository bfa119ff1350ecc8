"""Writes Python's matrices and tables in formats that the library reads."""
import io
import numbers
import sys
import warnings
import zipfile
from collections.abc import Mapping
from typing import Any, TypeGuard

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edas._errors import InputError


def is_sparse(value: object) -> bool:
    # SciPy is not required, and an object of it can exist only once it is imported.
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_array(value: object) -> bool:
    return is_sparse(value) or (hasattr(value, "__array__") and not isinstance(value, np.generic))


def is_mapping(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """SciPy's dok_matrix is a dict too."""
    return isinstance(value, Mapping) and not is_sparse(value)


def plain_array(value: Any, key: str) -> NDArray[Any]:
    """Of numbers or of texts, in which NaN or an empty text marks what is missing."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), None, value.data)  # type: ignore[call-overload]
    try:
        array = np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
    except ValueError as error:
        raise InputError(f"{key}: this is no array ({error}). Give rows of one length.") from None
    if array.dtype.kind in "mM":
        return np.where(np.isnat(array), "", array.astype(str))
    if array.dtype.kind not in "OT":
        return array
    array = array.astype(object)
    missing = pd.isna(array)
    if all(isinstance(item, (numbers.Real, np.bool_)) for item in array[~missing]):
        return np.where(missing, np.nan, array).astype(float)
    return np.array(["" if gap else str(item) for item, gap in zip(array.flat, missing.flat)],
                    str).reshape(array.shape)


def array_file(value: Any, key: str) -> tuple[str, bytes]:
    """The extension and content."""
    file = io.BytesIO()
    if is_sparse(value):
        sys.modules["scipy.sparse"].save_npz(file, value.tocsr(), compressed=False)
        return ".npz", file.getvalue()
    np.save(file, np.asarray(plain_array(value, key), order="C"), allow_pickle=False)
    return ".npy", file.getvalue()


def columns_file(frame: pd.DataFrame, key: str) -> tuple[str, bytes]:
    if frame.empty:
        raise InputError(f"{key}: the data frame is empty. Give it a row for each sample.")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Duplicate name")
        for name, column in frame.items():
            # A ZipInfo has a fixed date, so the same table has the same fingerprint.
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), array_file(column, key)[1])
    return ".npz", file.getvalue()
