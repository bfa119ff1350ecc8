"""scripts/check-layers, on small trees of its own."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check-layers"


def check(headers_by_file):
    with tempfile.TemporaryDirectory() as root:
        for name, header in headers_by_file.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(f'// one\n#include "{header}"\n')
        run = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    return run.returncode, run.stderr


class Layers(unittest.TestCase):
    def test_includes_may_go_down_or_sideways(self):
        for header in ("files/text/a.hpp", "files/arrays/a.hpp", "base/model/a.hpp", "edas/a.hpp"):
            self.assertEqual(check({"src/files/text/b.cpp": header}), (0, ""))

    def test_none_may_go_up(self):
        for file, header in (("src/parts/algorithms/classes/b.cpp", "engine/actors/a.hpp"),
                             ("src/base/support/b.hpp", "files/text/a.hpp"),
                             ("src/base/support/b.hpp", "../kernels/a.hpp"),
                             ("include/edas/b.hpp", "base/support/a.hpp")):
            status, message = check({file: header})
            self.assertEqual(status, 1)
            self.assertIn(f"{file}:2:", message)

    def test_none_may_go_round(self):
        status, message = check({"src/files/text/a.cpp": "files/arrays/a.hpp",
                                 "src/files/arrays/b.cpp": "files/text/b.hpp"})
        self.assertEqual(status, 1)
        self.assertIn("files/arrays <- files/text", message)

    def test_there_are_no_other_layers(self):
        self.assertIn("python is no layer", check({"src/python/b.cpp": "edas/a.hpp"})[1])


unittest.main()
