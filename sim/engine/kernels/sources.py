"""Which files kernels are made from, and a digest of what those files do.

numba freezes into a kernel every constant and type that it names, wherever that is defined. So each
name is followed to its definition, and on from there. Following whole imports would be simpler, but
they lead to all of `sim/scenario`, and a new parameter should compile nothing again.
"""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parent.parent.parent
_ALWAYS, _EVERY_NAME = "", "*"

_Use = tuple[Path, str]
"""A name as a file writes it, such as `HOURS_PER_DAY` or `earth.NO_COUNTRY`."""


def sources_of(root: Path) -> list[Path]:
    """The files of a folder of kernels, or a single file, and all that they take something from."""
    definitions: dict[Path, dict[str, list[ast.stmt]]] = {}
    pending = {(file, _ALWAYS) for file in (root.rglob("*.py") if root.is_dir() else [root])}
    followed: set[_Use] = set()
    while pending:
        file, name = use = pending.pop()
        followed.add(use)
        if file not in definitions:
            definitions[file] = _definitions_in(file)
        found = {(file, _ALWAYS)}
        if name == _EVERY_NAME:
            found |= {(file, each) for each in definitions[file]}
        for statement in definitions[file].get(name.partition(".")[0], ()):
            found.update(_uses(file, statement, name))
        pending |= found - followed
    return sorted(definitions)


def _definitions_in(file: Path) -> dict[str, list[ast.stmt]]:
    """The statements by the name that they define. Any that might do more count always."""
    definitions = defaultdict(list)
    for statement in ast.parse(file.read_bytes()).body:
        match statement:
            case ast.FunctionDef() | ast.ClassDef() if all(
                ast.unparse(each).partition("(")[0] in ("cache", "lru_cache", "dataclass")
                for each in statement.decorator_list  # any other might compile it
            ):
                names = [statement.name]
            case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
                names = [name]
            case ast.ImportFrom() if statement.names[0].name != _EVERY_NAME:
                names = [each.asname or each.name for each in statement.names]
            case _:
                names = [_ALWAYS]
        for name in names:
            definitions[name].append(statement)
    return definitions


def _uses(file: Path, node: ast.AST, wanted: str = _ALWAYS) -> Iterator[_Use]:
    """What a piece of code names. Of an import, only the `wanted` name counts, if there is one."""
    match node:
        case ast.Name(name, ast.Load()):
            yield file, name
        case ast.Attribute(ast.Name(name), attribute):
            yield file, f"{name}.{attribute}"
        case ast.Subscript(ast.Name("Annotated"), ast.Tuple([kind, *_])):
            yield from _uses(file, kind)  # the remarks that follow are for Python alone
        case ast.Import(aliases):
            yield from ((at, _EVERY_NAME) for each in aliases if (at := _file_of(each.name)))
        case ast.ImportFrom():
            yield from _imported(file, node, wanted)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _uses(file, child)


def _imported(file: Path, statement: ast.ImportFrom, wanted: str) -> Iterator[_Use]:
    package = ".".join(file.parent.relative_to(PACKAGE.parent).parts)
    module = resolve_name("." * statement.level + (statement.module or ""), package)
    name, _, attribute = wanted.partition(".")
    for alias in statement.names:
        if name not in (_ALWAYS, alias.asname or alias.name):
            continue
        if origin := _file_of(f"{module}.{alias.name}"):
            yield origin, attribute or _EVERY_NAME
        elif origin := _file_of(module):
            yield origin, alias.name


def _file_of(module: str) -> Path | None:
    top, *parts = module.split(".")
    if top != PACKAGE.name:
        return None
    path = PACKAGE.joinpath(*parts)
    for file in (path / "__init__.py", path.with_suffix(".py")):
        # The second test is for disks on which `Model.py` would open `model.py`.
        if file.is_file() and any(each.stem == path.name for each in path.parent.iterdir()):
            return file
    return None


def code_digest(source: Path) -> str:
    """A digest of what a file does. Its comments, docstrings and layout have no part in it."""
    words: list[object] = []
    pending: list[object] = [ast.parse(source.read_bytes())]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.AST):
            words.append(type(node).__name__)
            pending += [getattr(node, field) for field in node._fields]
        elif isinstance(node, list):
            parts = [each for each in node if not _is_docstring(each)]
            words.append([len(parts)])
            pending += parts
        else:
            words.append(node)
    return hashlib.sha256(repr(words).encode()).hexdigest()


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
