"""scripts/check-layers, on a small tree of its own."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check-layers"
PAGE = "| Layer | Folders |\n|---|---|\n| Top | `cli` |\n| Ground | `text`, `support` |\n\nMore."


def check(file, line):
    with tempfile.TemporaryDirectory() as root:
        for name, text in {"docs/architecture.md": PAGE, file: f"// one\n{line}\n"}.items():
            Path(root, name).parent.mkdir(parents=True)
            Path(root, name).write_text(text)
        run = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    return run.returncode, run.stderr


class Layers(unittest.TestCase):
    def test_includes_may_go_down(self):
        for header in ("text/a.hpp", "support/a.hpp", "edas/a.hpp"):
            self.assertEqual(check("src/text/b.cpp", f'#include "{header}"'), (0, ""))

    def test_none_may_go_up(self):
        for file, header in (("src/text/formats/b.cpp", "cli/a.hpp"),
                             ("src/support/b.hpp", "text/a.hpp"),
                             ("src/support/b.hpp", "../cli/a.hpp"),
                             ("include/edas/b.hpp", "support/a.hpp")):
            status, message = check(file, f'#include "{header}"')
            self.assertEqual(status, 1)
            self.assertIn(f"{file}:2:", message)

    def test_a_new_folder_needs_a_place(self):
        self.assertIn("add `python`", check("src/python/b.cpp", "")[1])


unittest.main()
