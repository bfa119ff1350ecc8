"""Random data sets, written by pandas, NumPy and SciPy."""

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

from harness import SEEDS, Harness

harness = Harness(
    lambda keys: {
        "graph": {"type": "ring", "nodes": 1},
        "problem": {"type": "logistic", "data": keys},
    }
)


def features_of(result):
    shape = (len(result["labels"]), result["features"])
    if not result["first_entry"]:
        return np.reshape(result["pixels"] or result["values"], shape)
    stored = (result["values"], result["column"], result["first_entry"])
    return scipy.sparse.csr_matrix(stored, shape).toarray()


def label_of(value):
    try:
        return float({"False": 0, "True": 1}.get(str(value), str(value)))
    except ValueError:
        return str(value)


def check(title, x, y, name, write, keys=None, warning=None, **allowed):
    path = harness.path(name)
    write(path)

    def is_right(result):
        if warning is not None:
            return any(warning in text for text in result["warnings"])
        return np.array_equal(
            features_of(result), np.reshape(x, (len(x), -1)).astype(float)
        ) and list(map(label_of, result["labels"])) == list(map(label_of, y))

    harness.check(title, {"path": path, **(keys or {})}, is_right, **allowed)


def pandas_writers(title, x, y, rng):
    named = pd.DataFrame(x).add_prefix("f").assign(label=y)
    frames = (
        named,
        named.set_axis(range(named.shape[1]), axis=1),
        pd.DataFrame(x).assign(label=y),
        pd.concat([pd.DataFrame(x), pd.DataFrame(y)], axis=1),
    )
    for frame in frames:
        for options in (
            {},
            {"sep": "\t"},
            {"sep": ";", "decimal": ","},
            {"quoting": 1},
            {"encoding": "utf-16"},
        ):
            decimal = "comma" if "decimal" in options else "point"
            for index, header in ((True, True), (False, True), (False, False)):
                check(
                    title,
                    x,
                    y,
                    "d.csv",
                    lambda p: frame.to_csv(p, index=index, header=header, **options),
                    answers={"header": header, "decimal": decimal},
                )
    check(title, x, y, "d.csv", lambda p: named.to_csv(p, header=False), warning="counts the rows")
    check(
        title,
        x,
        y,
        "d.csv",
        lambda p: named.sample(frac=1, random_state=1).to_csv(p, index_label="id"),
        warning="like an id",
    )
    for packing in ("gz", "bz2", "xz", "zip"):
        check(title, x, y, f"d.csv.{packing}", named.to_csv)
    for orient in ("columns", "records", "values", "split"):
        check(title, x, y, "d", lambda p: named.to_json(p, orient=orient), cause="is JSON")
    check(title, x, y, "d", named.to_pickle, cause="pickle")
    check(title, x, y, "d", named.to_html, cause="HTML")
    check(title, x, y, "d", lambda p: named.to_stata(p, version=117), cause="Stata")

    colours = pd.Series(rng.choice(["red", "green", "dark, blue", "None"], len(x)))
    encoded = np.hstack([pd.get_dummies(colours), x])
    table = pd.concat([colours.rename("colour"), named], axis=1)
    for one_hot in (True, ["colour"]):
        check(
            title,
            encoded,
            y,
            "d.csv",
            lambda p: table.to_csv(p, index=False),
            keys={"one_hot": one_hot},
        )
    check(
        title,
        encoded,
        y,
        "d.csv",
        lambda p: pd.get_dummies(table, columns=["colour"], dtype=bool)
        .iloc[:, np.r_[named.shape[1]: encoded.shape[1] + 1, : named.shape[1]]]
        .to_csv(p, index=False),
    )


def array_writers(title, x, y, rng):
    labels = harness.path("y.npy")
    np.save(labels, y)
    apart = {"labels": labels}
    for dtype in "? i1 u1 >i2 u2 i4 >u4 i8 u8 >f2 f4 >f8 longdouble".split():
        typed = np.abs(x).astype(dtype, order=rng.choice(["C", "F"]))
        check(title, typed, y, "x.npy", lambda p: np.save(p, typed), keys=apart)
    images = rng.integers(0, 256, (len(y), 2, 3)).astype("u1", order=rng.choice(["C", "F"]))
    check(title, images, y, "x.npy", lambda p: np.save(p, images), keys=apart)
    check(title, x, y, "x.csv", lambda p: np.savetxt(p, x, delimiter=","), keys=apart)
    for form in ("csr", "csc", "coo", "dia", "bsr"):
        sparse = scipy.sparse.coo_matrix(x).asformat(form)
        check(title, x, y, "x.npz", lambda p: scipy.sparse.save_npz(p, sparse), keys=apart)
    for save in (np.savez, np.savez_compressed):
        check(title, x, y, "d.npz", lambda p: save(p, x, y), answers={"array": "arr_0"})
        check(
            title,
            x,
            y,
            "d.npz",
            lambda p: save(p, y_test=y[:3], x_test=x[:3], x=x, y=y, about={}),
            answers={"array": "x", "label_array": "y"},
        )
    check(
        title,
        x,
        y,
        "d.npz",
        lambda p: np.savez(p, X=x, y=y.astype(object)),
        keys={"array": "X"},
        cause="pickled",
    )
    check(
        title,
        x,
        y,
        "d.npy",
        lambda p: np.save(p, pd.DataFrame(x).to_records()),
        cause="named fields",
    )
    if y.dtype.kind not in "if":
        return

    table = np.column_stack([x, y])
    check(title, x, y, "d.npy", lambda p: np.save(p, table))
    check(
        title,
        x,
        y,
        "d.npy",
        lambda p: np.save(p, np.column_stack([y, y, x])),
        keys={"label_column": 0, "ignore_columns": [1]},
    )
    check(
        title,
        x,
        y,
        "d.npz",
        lambda p: scipy.sparse.save_npz(p, scipy.sparse.csr_matrix(np.column_stack([y, x]))),
        keys={"label_column": 0},
    )
    check(title, x, y > 0, "d.npy", lambda p: np.save(p, table), warning="last column was taken")
    for options in ({}, {"fmt": "%.17g", "delimiter": ","}, {"header": "some data"}):
        check(
            title,
            x,
            y,
            "d.txt",
            lambda p: np.savetxt(p, table, **options),
            answers={"header": False},
        )
    check(title, x, y, "d.mtx", lambda p: scipy.io.mmwrite(p, table), cause="Matrix Market")
    one_hot = np.eye(3)[(y > 0) * 1]
    for stored, hot in ((x, one_hot), (x, one_hot.T), (x.T, scipy.sparse.csc_matrix(one_hot.T))):
        check(
            title,
            x,
            (y > 0) * 1,
            "d.mat",
            lambda p: scipy.io.savemat(p, {"X": stored, "Y": hot}),
            answers={"array": "X"},
        )
    for options in ({}, {"do_compression": True, "oned_as": "column"}, {"format": "4"}):
        for stored in (x, x.T, scipy.sparse.csc_matrix(x), scipy.sparse.csc_matrix(x.T)):
            check(
                title,
                x,
                y,
                "d.mat",
                lambda p: scipy.io.savemat(p, {"A": stored, "b": y, "mu": 1}, **options),
                answers={"array": "A"},
            )


for seed in range(SEEDS):
    rng = np.random.default_rng(seed)
    shape = (rng.choice([8, 13, 40]), rng.integers(1, 6))
    x = [
        lambda: rng.normal(size=shape),
        lambda: rng.integers(0, 100, shape),
        lambda: rng.normal(size=shape).round(2) * (rng.random(shape) < 0.4),
    ][seed % 3]()
    classes = [[0, 1], [-1.0, 1.0], ["cat", "dög"], [False, True]][seed % 4]
    y = np.array(classes)[rng.permutation(shape[0]) % 2]
    pandas_writers(f"seed {seed}", x, y, rng)
    array_writers(f"seed {seed}", x, y, rng)
harness.finish()
