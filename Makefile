BIN := .venv/bin

.PHONY: run test bench screenshots bundle setup clean

run: setup
	@$(BIN)/fvpy --demo

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --maxprocesses 4

bench: setup
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	@$(BIN)/python -c 'import tests.benchmarks.cfitsio' 2>/dev/null || sh packaging/apt-install.sh libcfitsio-dev
	$(BIN)/python -m tests.benchmarks $(PARTS)

screenshots: setup
	$(BIN)/pytest -q tests/fvpy/window/screenshots.py

# A fresh environment keeps the development tools out of the bundle.
bundle: setup
	$(BIN)/python -m venv --clear build/venv
	build/venv/bin/pip install --quiet --disable-pip-version-check '.[bundle]'
	build/venv/bin/pyinstaller --noconfirm packaging/fvpy.spec

setup:
	@sh packaging/setup.sh

clean:
	rm -rf .venv build dist .hypothesis .*_cache
