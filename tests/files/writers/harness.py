"""Has edas read back what another library wrote.

A file must read back equal. Where its writer leaves a doubt, edas may instead name a key, in a
warning or a question, and must then read it back equal with the right answer. A form that edas does
not read must have its cause named.
"""

import collections
import importlib.util
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SKIPPED = 77
SEEDS = int(os.environ.get("EDAS_WRITER_SEEDS", 25))

if not all(importlib.util.find_spec(name) for name in ("networkx", "pandas", "scipy")):
    print("Skipped: this needs NetworkX, pandas and SciPy.")
    sys.exit(SKIPPED)


def said_in(result):
    return result.get("error") or " ".join(result["warnings"])


class Harness:
    def __init__(self, experiment_for):
        self.experiment_for = experiment_for
        self.folder = tempfile.TemporaryDirectory()
        self.reader = subprocess.Popen(
            [sys.argv[1]], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        self.counts = collections.Counter()
        self.failures = []

    def path(self, name):
        return str(Path(self.folder.name, name))

    def read(self, keys):
        experiment = {
            "rounds": 1,
            "stepsize": 0.1,
            "algorithms": ["sgd"],
            **self.experiment_for(keys),
        }
        print(json.dumps(experiment), file=self.reader.stdin, flush=True)
        return json.loads(self.reader.stdout.readline())

    def check_offers(self, keys, error):
        """Each array that an error offers is read, or leads to another such offer."""
        found = re.search(r"\.(\w+): .* Set this key to one of (.*)", error)
        for name in re.findall(r'"(.*?)"', found[2]) if found else []:
            answered = {**keys, found[1]: name}
            refusal = self.read(answered).get("error", "")
            self.counts["arrays offered"] += 1
            if refusal and not self.check_offers(answered, refusal):
                self.failures.append(f"{answered} was offered, and then\n  {refusal}")
        return found

    def check(self, title, keys, is_right, answers=None, cause=None):
        """`answers` are the keys that edas may ask for, and `cause` a pattern for a refusal."""
        keys, answers = dict(keys), dict(answers or {})
        result = self.read(keys)
        self.check_offers(keys, result.get("error", ""))
        outcome = "read back equal"
        while "error" in result or not is_right(result):
            asked = [key for key in answers if re.search(rf"\.{key}[ :]", said_in(result))]
            if not asked:
                break
            outcome = "read back equal after a " + ("question" if "error" in result else "warning")
            keys[asked[0]] = answers.pop(asked[0])
            result = self.read(keys)
        if cause is not None and re.search(cause, said_in(result)):
            outcome = "named the cause"
        elif "error" in result or not is_right(result):
            outcome = "failed"
            opening = Path(keys["path"]).read_bytes()[:120]
            self.failures.append(f"{title} {keys}\n  {opening}\n  {str(result)[:400]}")
        self.counts[outcome] += 1

    def finish(self):
        self.reader.communicate()
        self.folder.cleanup()
        print(*self.failures[:40], dict(self.counts), sep="\n")
        sys.exit(1 if self.failures or not self.counts else 0)
