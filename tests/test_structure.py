"""The shape of the source, where the import contracts cannot hold it."""

import ast
import re
from collections import Counter

from sim.registry import WORLDS
from tests.helpers import ROOT

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for package in ("sim", "desktop_app")
    for path in (ROOT / package).rglob("*.py")
}
NODES = [(path, node) for path, tree in SOURCES.items() for node in ast.walk(tree)]
KINDS = "|".join({*WORLDS, *(each.family for each in WORLDS.values())} - {"agents"})


def test_no_folder_has_more_than_15_loose_files():
    files = Counter(path.parent for path in SOURCES)
    assert {folder: count for folder, count in files.items() if count > 15} == {}


def test_no_class_name_exists_twice():
    names = Counter(node.name for _, node in NODES if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def asks_which_world(node):
    if isinstance(node, ast.Compare | ast.Subscript | ast.match_case):
        return re.search(
            rf"world\.kind\b(?!')|(\)|old|new)\.family\b|'({KINDS})'", ast.unparse(node)
        )
    return isinstance(node, ast.Call) and re.match(
        rf"(is_({KINDS})|by_country)\(|isinstance\(.*(Engine|Rules|Outputs|Editor|Ui)\)",
        ast.unparse(node),
    )


def test_few_lines_outside_the_worlds_ask_which_world_they_have():
    assert asks_which_world(ast.parse('scenario.world.kind == "swarm"').body[0].value)
    outside = ((path, node) for path, node in NODES if path.parts[1] != "worlds")
    lines = {f"{path}:{node.lineno}" for path, node in outside if asks_which_world(node)}
    assert len(lines) <= 15, sorted(lines)


def test_no_text_or_list_is_multiplied_by_a_truth_value():
    def is_sequence(node):
        return isinstance(node, ast.JoinedStr | ast.List) or ast.unparse(node)[0] in "'\""

    def is_truth(node):
        is_test = isinstance(node, ast.Compare | ast.BoolOp)
        return is_test or ast.unparse(node).startswith(("bool(", "not "))

    assert [
        f"{path}:{node.lineno}"
        for path, node in NODES
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_sequence(node.left) and is_truth(node.right)
    ] == []
