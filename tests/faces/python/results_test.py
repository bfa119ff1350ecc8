import html
import re

import edas
import numpy as np
import pytest
import scipy.stats
from matplotlib import pyplot
from matplotlib.colors import to_hex


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


def test_labels_and_swept_values_keep_their_types(small):
    labels = ["=1+1", "'quoted", "NA", "007", 'a "b",\nc', "_$x$", "</iframe>"]
    results = edas.run(small | {
        "rounds": 3, "algorithms": [{"type": "dsgd", "label": label} for label in labels],
        "sweep": {"initial": [-1, 2.5], "network": [None, {"loss": 0.1}],
                  "graph.type": ["ring"]}})
    for frame in (results.curves, results.table):
        assert list(frame["algorithm"].unique()) == labels
        assert list(frame["initial"].unique()) == [-1, 2.5]
        assert list(frame["network"].dropna().unique()) == ['{"loss":0.1}']
    axes = results.plot(case=3)
    axes.figure.canvas.draw()
    assert [text.get_text().replace("\\$", "$") for text in axes.get_legend().get_texts()] == labels
    assert "initial = 2.5" in axes.get_title()
    inline = results._repr_html_()
    assert inline.count("</iframe>") == 1
    page = html.unescape(re.search(r'srcdoc="([^"]*)"', inline)[1])
    assert page.partition("<body>")[2] == results.report.partition("<body>")[2] != ""


def test_a_plot_has_the_curves_bands_and_colours_of_the_report(small):
    results = edas.run(small, output="out")
    given = pyplot.subplots()[1]
    axes = results.plot(ax=given)
    assert axes is given and axes.get_yscale() == "log"
    figure = (results.folder / "figures/error.svg").read_text()
    strokes = re.findall(r'fill="none" stroke="(#\w+)" stroke-width="1.[71]"', figure)
    assert {to_hex(line.get_color()) for line in axes.get_lines()} == set(map(to_hex, strokes))
    for line, band in zip(axes.get_lines(), axes.collections, strict=True):
        curve = results.curves[results.curves["algorithm"] == line.get_label()]
        assert np.array_equal(line.get_xydata(), curve[["round", "error"]])
        last = curve.iloc[-1]
        edges = {y for x, y in band.get_paths()[0].vertices if x == last["round"]}
        assert sorted(edges) == pytest.approx(
            scipy.stats.t.interval(0.95, small["trials"] - 1, last["error"], last["error_se"]),
            rel=1e-4)


def test_other_axes(small):
    results = edas.run(small | {"rounds": None, "clock": {"compute": 0.1},
                                "sweep": {"seconds": [3, 5]}}, output="out")
    assert edas.load("out").report == (results.folder / "report.html").read_text()
    assert results.plot(case=1).get_lines()[0].get_xdata()[-1] == pytest.approx(5)
    assert list(results.curves["sweep.seconds"].unique()) == [3, 5]
    sent = results.plot(x="bytes", y="consensus")
    assert [line.get_label() for line in sent.get_lines()] == ["edas", "dsgd"]
    for arguments, words in [({"y": "loss"}, "recorded no 'loss'"), ({"case": 2}, "0 to 1")]:
        with pytest.raises(edas.InputError, match=words):
            results.plot(**arguments)


def test_a_diverged_curve_leaves_the_others_legible(small):
    small["algorithms"].append({"type": "dsgd", "label": "wild", "stepsize": 30})
    results = edas.run(small | {"save": ["iterates"]})
    assert all("diverge" in warning for warning in results.summary["cases"][0]["warnings"])
    axes = results.plot()
    assert axes.get_ylim()[1] < 1e3 and axes.get_lines()[-1].get_label() == "wild (diverged)"
    with pytest.raises(edas.InputError, match="diverged"):
        results.iterates("wild")


def test_iterates_agree_with_the_error(small):
    centers = np.arange(12).reshape(6, 2)
    small |= {"trials": 1, "problem": {"type": "quadratic", "centers": centers}}
    with pytest.raises(edas.InputError, match='"save"'):
        edas.run(small).iterates("edas")
    results = edas.run(small | {"save": ["iterates"]})
    for row in results.table.itertuples():
        distance = ((results.iterates(row.algorithm) - centers.mean(axis=0)) ** 2).sum(axis=1)
        assert distance.mean() == pytest.approx(row.final_error)
