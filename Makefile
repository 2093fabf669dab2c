PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--constraint constraints.txt

.PHONY: all table report pictures test lint wheel-test bench clean
.NOTPARALLEL:

all: table report

# The installed metadata copies the version from revpca/__init__.py.
.venv/ready: pyproject.toml constraints.txt symbolic/revpca/__init__.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "revpca needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[dev]'
	@touch $@

table: .venv/ready
	@$(BIN)/revpca table

report: .venv/ready
	$(BIN)/revpca report --out reports/generated

pictures: report
	$(BIN)/python docs/pictures/draw_concepts.py
	pdftoppm -png -r 90 -singlefile reports/generated/verification.pdf docs/pictures/report
	$(BIN)/revpca ergodic domany-kinzel --picture docs/pictures/domany-kinzel.png || [ $$? = 1 ]
	$(BIN)/revpca sweep stavskaya --over q=0.5..1 --points 26 --estimate --out docs/pictures/stavskaya-sweep.png
	$(BIN)/revpca simulate ising --set beta=1,h=1/20 --seed 1 --out docs/pictures/ising.png

test: .venv/ready
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy --strict

wheel-test: .venv/ready
	bash .ci/try-wheel $(BIN)/python

bench: .venv/ready
	$(INSTALL) --editable '.[bench]'
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf .venv .hypothesis .mypy_cache .pytest_cache .ruff_cache
