BIN := .venv/bin

.PHONY: run test bench setup clean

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

setup:
	@sh packaging/setup.sh

clean:
	rm -rf .venv build dist .hypothesis .*_cache
