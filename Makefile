BIN := .venv/bin

.PHONY: run test setup clean

run: setup
	@$(BIN)/fvpy --demo

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --maxprocesses 4

setup:
	@sh packaging/setup.sh

clean:
	rm -rf .venv build dist .hypothesis .*_cache
