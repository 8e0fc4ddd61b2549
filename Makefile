PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PACKAGES := cli connectors fmu models studies twin

.PHONY: setup demo test test-platforms test-emulated test-wheel test-docs trajectories lint

setup: .venv/installed
	$(BIN)/python -m firetwin.models.native >/dev/null

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

demo: setup
	$(BIN)/firetwin demo

test: setup
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-platforms: setup build/namespace/firetwin
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 $(PACKAGES:%=-p firetwin.%)
	$(BIN)/python -m pytest -m "platforms and not emulated" tests/fmu

# First: .ci/install wine wine64 qemu-user libc6-arm64-cross
test-emulated: setup
	$(BIN)/python -m pytest -m emulated tests/fmu

# Builds every platform, and installs into clean environments; it needs the package index.
test-wheel: setup
	$(BIN)/python -m pytest tests/wheel/installed.py

test-docs: setup
	$(BIN)/python -m pytest -m docs tests/docs

# Renews the stored runs that the tests compare with. Say in the commit why they moved.
trajectories: setup
	$(BIN)/python tests/trajectories/runs.py

lint: .venv/installed build/namespace/firetwin
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(PACKAGES:%=-p firetwin.%)
	PYTHONPATH=build/namespace $(BIN)/lint-imports

# The checkers cannot follow an editable install's import hook, so they get the namespace as links.
build/namespace/firetwin:
	mkdir -p $@
	for package in $(PACKAGES); do ln -s ../../../$$package $@/$$package; done
