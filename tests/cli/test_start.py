"""A run starts quickly only while it imports little, and the package's imports point one way."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from conftest import ROOT


def test_a_plain_check_imports_nothing_heavy():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "modalsat",
        "check",
        "--json",
        "--logic=S4",
        "-e",
        "p",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "modalsat.cli.checking" in imported
    assert not imported & {"lark", "pysat", "rich", "pygraphviz", "modalsat.encodings", "modalsat.bench"}


def test_no_modules_import_each_other():
    imports = {}
    for path in (ROOT / "modalsat").rglob("[!_]*.py"):
        module = ".".join(path.relative_to(ROOT / "modalsat").with_suffix("").parts)
        nodes = [
            node
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.ImportFrom)
        ]
        imports[module] = {node.module[9:] for node in nodes if node.module.startswith("modalsat.")}
    TopologicalSorter(imports).prepare()
