# Every target sets up what it needs in .venv, so each works on a fresh clone.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint notebooks proofs clean

demo: .venv/with-base
	$(BIN)/exactlp solve examples/figure1.lp

test: .venv/with-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quiet --numprocesses auto

lint: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: .venv/with-notebooks
	$(BIN)/python notebooks/run.py

# Needs Coq and MathComp: on Debian, the packages coq and libcoq-mathcomp-algebra.
proofs:
	$(MAKE) -C proofs

clean:
	rm -rf .venv build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/with-base: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
