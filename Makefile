PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: setup system peers demo test lint verify benchmark docs

setup: system $(READY)

system:
	@$(PYTHON) pipeline/system.py

$(READY): pyproject.toml constraints.txt | system
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q geometry fem contact wear pipeline
	touch $@

demo: setup
	$(BIN)/skewgear run configs/spiroid-wear.toml --out out/demo

test: setup
	@$(PYTHON) pipeline/system.py test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile

# mypy cannot follow the folders' renaming in pyproject.toml, so it reads a copy laid out as installed.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/types && mkdir -p build/types && cp -pR pipeline build/types/skewgear
	cp -pR geometry fem contact wear configs build/types/skewgear
	cd build/types && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache skewgear

peers: setup
	@$(PYTHON) pipeline/system.py peers
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[peers]'

verify: peers
	$(BIN)/pytest -m slow --capture=no

# One of them: make benchmark BENCHMARKS=stages
BENCHMARKS ?= release stages oil workbench scaling solvers studies calculix family plastic
benchmark: peers
	set -e; for name in $(BENCHMARKS); do $(BIN)/python -m tests.benchmarks.$$name; done

docs: peers
	$(BIN)/python -m tests.manual.pages docs/tutorial.md docs/how-to/*.md
	$(BIN)/python -m tests.manual.pictures
