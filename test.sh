#!/usr/bin/env bash
# Installs ranksat and its test tools into .venv, and runs every check.
set -euo pipefail
cd "$(dirname "$0")"
[ -x .venv/bin/pip ] || python3 -m venv .venv
. .venv/bin/activate
unset PYTHONPATH  # the checks must see what is installed here
# The version number stays the same from edit to edit, so leave pip no old copy to keep.
pip uninstall --quiet --yes ranksat 2>/dev/null
pip install --quiet ".[test]"
ruff check .
ruff format --check .
mypy
lint-imports --no-cache
find src/core -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror
pytest --numprocesses 2 --dist worksteal "$@"
