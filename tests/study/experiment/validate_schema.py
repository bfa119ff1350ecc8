"""Checks `edas schema` with a real validator, against the configs and against the program.

Usage: validate_schema.py EDAS CONFIGS_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

try:
    import jsonschema
except ImportError:
    print("skipped: python3-jsonschema is not installed")
    sys.exit(77)

Changes = dict[str, Any]

BASE: Changes = {
    "rounds": 10,
    "graph": {"type": "ring", "nodes": 4},
    "problem": {"type": "near_sharp"},
    "stepsize": {"type": "diminishing", "scale": 20, "offset": 200},
    "algorithms": ["edas"],
}

METHOD = {"type": "recurrence", "parameters": {"b": 1}, "step": ["x = W(x - b*alpha*grad(x))"]}

# Each replaces keys of BASE, and None removes one.
GOOD: list[Changes] = [
    {"rounds": 1e2, "seed": 2**64 - 1, "$schema": "schema.json", "record": {"every": 2}},
    {"graph": {"type": "grid", "rows": 2, "cols": 3}},
    {"graph": {"type": "edges", "edges": [[0, 1]]}},
    {"problem": {"type": "quadratic", "centers": [[1, 2], 0, 0, 0], "curvature": [1, 2, 3, 4]}},
    {"algorithms": ["nids", {"type": "choco", "k": 1}, {"type": "edas_robust", "gain": 0.5}]},
    {"algorithms": [{"file": "method.json"}, {"type": "led", "beta": "1/n"},
                    {"file": "method.json", "type": "recurrence", "label": "b",
                     "assumes": ["fixed_graph"], "parameters": {"b": [1, 2, 3, 4]}}]},
    {"stepsize": None,
     "algorithms": [{"type": "sgd", "stepsize": {"type": "constant", "value": 0.1}}]},
    {"network": {"delay": {"type": "geometric", "mean": 1, "max": 3}, "period": {"0": 10},
                 "loss": {"type": "burst", "rate": 0.1, "length": 2}, "activity": [1, 1, 1, 0.5],
                 "links": [{"link": [0, 1], "delay": 2}], "outages": [{"agent": 0, "until": 3}]}},
    {"rounds": None, "graph": {"type": "ring"}, "sweep": {"graph.nodes,rounds": [[4, 10]]}},
    {"graph": {"nodes": 4, "radius": 2}, "sweep": {"graph.type": ["ring", "geometric"]}},
    {"sweep": {"algorithms.0.label": ["a"], "network.delay.max": [1], "network": [None, {}]}},
]

BAD: list[Changes] = [
    {"trails": 1},
    {"rounds": None},
    {"rounds": 1.5},
    {"rounds": "10"},
    {"seed": -1},
    {"seed": 2**64},
    {"record": {"every": 1, "per_decade": 1}},
    {"graph": {"type": "rign", "nodes": 4}},
    {"graph": {"nodes": 4}},
    {"graph": {"type": "ring"}},
    {"graph": {"type": "ring", "nodes": 4, "rows": 2}},
    {"graph": {"type": "ring", "nodes": 4, "laziness": 1}},
    {"graph": {"type": "matrix"}},
    {"problem": {"type": "logistic", "data": {}}},
    {"problem": {"type": "near_sharp", "batch": 1}},
    {"stepsize": {"type": "diminishing", "scale": 1, "offset": 0}},
    {"algorithms": []},
    {"algorithms": ["adam"]},
    {"algorithms": [{"type": "edas", "gain": 1}]},
    {"algorithms": [{"type": "edas", "label": ""}]},
    {"algorithms": [{"file": 3}]},
    {"algorithms": [{"label": "neither type nor file"}]},
    {"algorithms": [{"file": "method.json", "assumes": ["luck"]}]},
    {"network": {"loss": 1.5}},
    {"network": {"delay": {"type": "lognormal"}}},
    {"network": {"period": {"first": 2}}},
    {"network": {"outages": [{"from": 1}]}},
    {"sweep": {"graph.nodes": 4}},
    {"sweep": {"graph.nodes": []}},
    {"sweep": {"graph.nodes": [0]}},
    {"sweep": {"graph.ndoes": [4]}},
    {"sweep": {"name": ["a"]}},
]


def read_with_comments(path: Path) -> Any:
    text_or_comment = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
    text = path.read_text(encoding="utf-8-sig")
    return json.loads(text_or_comment.sub(lambda match: match[1] or " ", text))


def check(program: str, experiment: Changes) -> "subprocess.CompletedProcess[str]":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "experiment.json")
        path.write_text(json.dumps(experiment))
        Path(folder, "method.json").write_text(json.dumps(METHOD))
        return subprocess.run([program, "check", path, "--json"], capture_output=True, text=True)


def main(program: str, configs: str) -> int:
    schema = json.loads(subprocess.check_output([program, "schema"]))
    kind = jsonschema.validators.validator_for(schema)
    kind.check_schema(schema)
    validator = kind(schema)
    failures: list[str] = []

    def expect_valid(name: object, experiment: Any) -> None:
        failures.extend(f"{name}: {error.message}" for error in validator.iter_errors(experiment))

    files = sorted(Path(configs).rglob("*.json"))
    if not files:
        failures.append(f"{configs} holds no experiment")
    for path in files:
        expect_valid(path, read_with_comments(path))

    for changes in GOOD + BAD:
        experiment = {key: value for key, value in (BASE | changes).items() if value is not None}
        result = check(program, experiment)
        if result.returncode != (0 if changes in GOOD else 2):
            failures.append(f"{changes}: edas check gave {result.returncode}: {result.stderr}")
        elif changes in GOOD:
            expect_valid(changes, experiment)
            expect_valid(f"{changes}, filled in", json.loads(result.stdout)["experiment"])
        elif validator.is_valid(experiment):
            failures.append(f"{changes}: the schema accepts it")

    print(f"{len(files)} configs, {len(GOOD)} good and {len(BAD)} bad experiments")
    print(*failures, sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
