#!/usr/bin/env bash
# Installs ranksat and its test tools into .venv, and runs every check.
set -euo pipefail
cd "$(dirname "$0")"
[ -x .venv/bin/pip ] || python3 -m venv .venv
. .venv/bin/activate
pip install --quiet ".[test]"
ruff check .
ruff format --check .
mypy
find src/core -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror
pytest "$@"
