"""Opens the reports of real runs in Chromium. Usage: browser_test.py PATH_TO_EDAS"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from chromium import Chromium

SKIPPED = 77
FONTS = Path("/usr/share/fonts/truetype/dejavu")
CONFIGS = Path(__file__).resolve().parents[3] / "configs"
HOSTILE = "=1+1</script><img src=x onerror=console.error(1)>"
SMALL = {
    "trials": 16,
    "rounds": 3000,
    "graph": {"type": "ring", "nodes": 8},
    "problem": {"type": "near_sharp", "noise": 0.1},
    "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
    "algorithms": ["edas", "dsgd", "sgd"],
}

# Texts of a figure that leave it or overlap, as the browser's own fonts lay them out. A box is
# taller than its letters, hence the slack.
MISPLACED_TEXT = """
document.querySelectorAll("details").forEach(fold => fold.open = true);
document.querySelectorAll("figure").forEach(figure => figure.hidden = false);
[...document.querySelectorAll("figure > svg")].flatMap(svg => {
  const edge = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map(
      text => [text.textContent, text.getBoundingClientRect()]);
  return texts.filter(([, a], index) =>
      a.left < edge.left || a.right > edge.right || a.top < edge.top || a.bottom > edge.bottom ||
      texts.slice(0, index).some(([, b]) => a.left + 1 < b.right && b.left + 1 < a.right &&
                                            a.top + 3 < b.bottom && b.top + 3 < a.bottom))
      .map(([text]) => svg.parentElement.id + ": " + text);
})"""


class InBrowser(unittest.TestCase):
    font = "DejaVuSans.ttf"

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp(prefix="edas-test-"))
        cls.addClassCleanup(shutil.rmtree, cls.folder, ignore_errors=True)
        # The figures name Helvetica, so the font that they fall back to tests their layout.
        (cls.folder / "fonts").mkdir()
        shutil.copy(FONTS / cls.font, cls.folder / "fonts")
        (cls.folder / "fonts.conf").write_text(
            f"<fontconfig><dir>{cls.folder}/fonts</dir><cachedir>{cls.folder}</cachedir>"
            "</fontconfig>")
        os.environ["FONTCONFIG_FILE"] = str(cls.folder / "fonts.conf")
        cls.browser = Chromium(shutil.which("chromium"), cls.folder)
        cls.addClassCleanup(cls.browser.close)

    def run_edas(self, experiment):
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        (folder / "experiment.json").write_text(experiment, encoding="utf-8")
        run = subprocess.run([sys.argv[1], "run", "experiment.json", "-o", "out", "--quiet"],
                             cwd=folder, capture_output=True, check=False)
        self.assertEqual(run.returncode, 0, run.stderr)
        return folder / "out"

    def open_report(self, **changes):
        self.results = self.run_edas(json.dumps({**SMALL, **changes}))
        self.browser.open(self.results / "report.html")

    def tearDown(self):
        self.assertEqual(self.browser.evaluate(MISPLACED_TEXT), [])
        for complaint in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"):
            self.assertEqual(self.browser.reported(complaint), [])
        sent = self.browser.reported("Network.requestWillBeSent")
        urls = [request["request"]["url"] for request in sent]
        self.assertEqual([url for url in urls if not url.startswith("data:")],
                         [(self.results / "report.html").as_uri()])

    def hover(self, figure):
        """The tooltip's heading, and its value for each label."""
        self.browser.point_at(f"#{figure} > svg")
        self.assertTrue(self.browser.evaluate("tooltip.checkVisibility()"))
        heading, rows = self.browser.evaluate("""[tooltip.firstChild.textContent,
            [...tooltip.querySelectorAll("tr")].map(
                tr => [...tr.cells].map(td => td.innerText))]""")
        return heading, {row[1]: float(row[2].replace(",", "")) for row in rows}

    def visible_series(self):
        return self.browser.evaluate("""[...new Set([...document.querySelectorAll("#error .series")]
            .filter(part => getComputedStyle(part).display !== "none")
            .map(part => Number(part.dataset.series)))].filter(index => index < 3).sort()""")


class LayoutInSans(InBrowser):
    def keys(self, figure):
        return self.browser.evaluate(
            f"[...document.querySelectorAll('#{figure} .key')].map(key => key.textContent)")

    def test_a_sweep_with_long_legends(self):
        delay = json.loads((CONFIGS / "network/delay.json").read_text())
        self.open_report(**{**delay, "trials": 4, "rounds": 8000})
        self.assertCountEqual(self.keys("sweep-0-error"),
                              ["sgd", *(f"edas_robust, network.delay = {d}" for d in (0, 1, 3, 7))])

    def test_wide_and_narrow_letters(self):
        labels = ["W" * 20, "i" * 40, "m" * 60, "Щука " * 12, "0123456789" * 3, "a", "b", "c"]
        self.open_report(algorithms=[{"type": "edas", "label": label} for label in labels])
        self.assertEqual(len(self.keys("error")), len(labels))


class LayoutInSerif(LayoutInSans):
    font = "DejaVuSerif.ttf"


class LayoutInMonospace(LayoutInSans):
    font = "DejaVuSansMono.ttf"


class ReportInBrowser(InBrowser):
    def round_in_the_middle(self, figure):
        return int(self.hover(figure)[0].removeprefix("Round: ").replace(",", ""))

    def test_a_button_switches_the_axis_of_rounds(self):
        self.open_report(stepsize={"type": "constant", "value": 0.01})
        self.assertAlmostEqual(self.round_in_the_middle("error"), 1500, delta=300)
        self.browser.click("#error button")
        self.assertTrue(self.browser.evaluate("document.getElementById('error').hidden"))
        self.assertLess(self.round_in_the_middle("error-log"), 100)
        self.browser.click("#error-log button")
        self.assertIn("edas", self.hover("error")[1])

    def test_hovering_shows_recorded_values(self):
        self.open_report()
        heading, shown = self.hover("error")
        with open(self.results / "curves.csv", encoding="utf-8") as file:
            recorded = {row["algorithm"]: float(row["error"]) for row in csv.DictReader(file)
                        if heading == f"Round: {row['round']}"}
        self.assertEqual(list(shown), SMALL["algorithms"])
        for label, value in shown.items():
            self.assertAlmostEqual(value / recorded[label], 1, delta=1e-3)
        self.browser.point_at("#error figcaption")
        self.assertFalse(self.browser.evaluate("tooltip.checkVisibility()"))

    def test_the_legend_hides_and_shows_a_curve(self):
        self.open_report()
        self.browser.click('#error .key[data-series="1"]')
        self.assertEqual(self.visible_series(), [0, 2])
        self.assertEqual(list(self.hover("error")[1]), ["edas", "sgd"])
        self.browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter")
        self.assertEqual(self.visible_series(), [0, 1, 2])

    def test_the_experiment_in_the_page_runs_to_the_same_curves(self):
        self.open_report(description="two  spaces, <b>tags</b> & a \u202e mark",
                         algorithms=[{"type": "edas", "label": "a\u202eb\x7f"}])
        shown = self.browser.evaluate("document.querySelector('#experiment pre').textContent")
        again = self.run_edas(shown)
        self.assertEqual((again / "curves.csv").read_bytes(),
                         (self.results / "curves.csv").read_bytes())

    def test_a_sweep_links_its_table_to_its_cases(self):
        self.open_report(sweep={"graph.nodes": [5, 6, 8], "graph.type": ["ring", "path"]})
        self.assertEqual(self.hover("sweep-0-error")[0], "graph.nodes: 6")
        self.assertIn(self.hover("sweep-1-transient")[0], ["graph.type: ring", "graph.type: path"])
        self.browser.evaluate(
            "window.moved = new Promise(done => addEventListener('hashchange', () => done())); 0")
        self.browser.click('table a[href="#case-4"]')
        self.browser.evaluate("moved")
        self.assertIn("edas", self.hover("case-4-error")[1])

    def test_a_diverged_run_with_hostile_and_long_labels(self):
        self.open_report(name=HOSTILE, algorithms=[
            {"type": "edas", "label": HOSTILE},
            {"type": "dsgt", "label": "Wide Words " * 9},
            {"type": "dsgd", "stepsize": {"type": "constant", "value": 50}},
        ])
        self.assertEqual(self.browser.evaluate("[document.title, document.images.length]"),
                         [HOSTILE, 0])
        self.assertIn("diverged at round", self.browser.evaluate("findings.innerText"))
        self.assertIn(HOSTILE, self.hover("error")[1])


if __name__ == "__main__":
    if shutil.which("chromium") is None or not FONTS.is_dir():
        print("Skipped: it needs Debian's packages chromium and fonts-dejavu-core.")
        sys.exit(SKIPPED)
    unittest.main(argv=sys.argv[:1], verbosity=2)
