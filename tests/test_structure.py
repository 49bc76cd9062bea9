"""The rules of the source's structure that import-linter cannot check."""

import ast
from functools import cache
from pathlib import Path

import pytest

import ranksat

SOURCE = Path(ranksat.__file__).parent
MODULES = {
    path.relative_to(SOURCE): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(SOURCE.rglob("*.py"))
}
PACKAGES = sorted({path.parts[0] for path in MODULES if len(path.parts) > 1})

OPTIONAL = {"distributed", "pyganak", "pysat", "sympy", "rich"}
# Public names of the standard library, in spite of their underscore.
FOREIGN = {"_replace", "_fields", "_asdict", "_make", "_field_defaults", "_exit"}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


@cache
def nodes_of(package):
    own = (path for path in MODULES if path.parts[0] == package)
    return [(path, node) for path in own for node in ast.walk(MODULES[path])]


def is_own(node):
    return isinstance(node, ast.Name) and node.id in ("self", "cls")


def defined_in(package):
    """Its functions, classes and variables, and the attributes that it gives `self`."""
    names = set()
    for _, node in nodes_of(package):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            if isinstance(node, ast.Name):
                names.add(node.id)
            elif isinstance(node, ast.Attribute) and is_own(node.value):
                names.add(node.attr)
    return names


def imports_of(path, node):
    """What a statement imports, each as the parts of its full name."""
    if isinstance(node, ast.Import):
        return [alias.name.split(".") for alias in node.names]
    if not isinstance(node, ast.ImportFrom):
        return []
    base = ["ranksat", *path.parts][: -node.level] if node.level else []
    module = node.module.split(".") if node.module else []
    return [[*base, *module, alias.name] for alias in node.names]


@pytest.mark.parametrize("package", PACKAGES)
def test_no_package_uses_a_private_attribute_of_another(package):
    allowed = defined_in(package) | FOREIGN
    found = [
        f"{path}:{node.lineno}: {ast.unparse(node)}"
        for path, node in nodes_of(package)
        if isinstance(node, ast.Attribute) and is_private(node.attr) and node.attr not in allowed
    ]
    assert not found


@pytest.mark.parametrize("package", PACKAGES)
def test_no_package_imports_a_private_name_of_another(package):
    found = [
        f"{path}:{node.lineno}: {'.'.join(name)}"
        for path, node in nodes_of(package)
        for name in imports_of(path, node)
        if name[0] == "ranksat" and name[1:2] != [package] and any(map(is_private, name[2:]))
    ]
    assert not found


@pytest.mark.parametrize("package", PACKAGES)
def test_no_package_goes_round_the_layers_through_the_public_names(package):
    allowed = {*PACKAGES, "_core", "__version__"}
    found = [
        f"{path}:{node.lineno}: {'.'.join(name)}"
        for path, node in nodes_of(package)
        for name in imports_of(path, node)
        if name[0] == "ranksat" and not allowed.intersection(name[1:2])
    ]
    assert not found


def test_no_module_needs_an_optional_dependency_to_be_imported():
    found = [
        f"{path}:{node.lineno}: {'.'.join(name)}"
        for path, module in MODULES.items()
        for node in module.body
        for name in imports_of(path, node)
        if name[0] in OPTIONAL
    ]
    assert not found
