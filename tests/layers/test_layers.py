"""The folders of src/ include each other only as docs/architecture.md says."""

import graphlib
import pathlib
import re
import unittest

SOURCE = pathlib.Path(__file__).resolve().parents[2] / "src"
LAYERS = [{"platform"}, {"linalg"}, {"core", "expression"}, {"model"}, {"subproblem"},
          {"analysis", "methods", "transform"}, {"driver"}, {"ampl"}]


def folder(path):
    """Each method and each family of subproblems counts as a folder of its own."""
    parts = pathlib.PurePath(path).parts[:-1]
    return parts[:2] if parts[0] in ("methods", "subproblem") else parts[:1]


def includes():
    """(file, header) for each include of one folder of src/ by another."""
    for file in sorted(SOURCE.rglob("*.?pp")):
        name = str(file.relative_to(SOURCE))
        for header in re.findall(r'^#include "(.+)"', file.read_text(), flags=re.M):
            if (SOURCE / header).exists() and folder(header) != folder(name):
                yield name, header


def level(path):
    return next(k for k, layer in enumerate(LAYERS) if folder(path)[0] in layer)


class Layers(unittest.TestCase):
    def test_a_layer_includes_only_lower_ones(self):
        crossing = [(file, header) for file, header in includes()
                    if folder(file)[0] != folder(header)[0]]
        self.assertGreater(len(crossing), 100)
        self.assertEqual([pair for pair in crossing if level(pair[1]) >= level(pair[0])], [])

    def test_no_method_includes_another(self):
        self.assertEqual([(file, header) for file, header in includes()
                          if folder(file)[0] == folder(header)[0] == "methods"
                          and len(folder(header)) > 1], [])

    def test_the_folders_form_no_cycle(self):
        graph = graphlib.TopologicalSorter()
        for file, header in includes():
            graph.add(folder(file), folder(header))
        order = list(graph.static_order())  # raises CycleError
        self.assertLess(order.index(("subproblem", "qp")), order.index(("subproblem", "merit")))
