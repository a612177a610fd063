# Every target sets up what it needs, in .venv/ and the user's cache. `make help` lists them.

PYTHON ?= python3
INPUT ?= examples/hello.lcd
MODULE ?= 16x2
BIN := .venv/bin
HD44780 := $(BIN)/python -m hd44780_sim

.PHONY: help sim test test-slow test-lowest test-windows lint lint-js prove mutate coverage soak bench \
	verilog asic bitstream size pictures lock setup setup-sim clean

help:
	@awk -F':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

sim: setup-sim ## run INPUT= on MODULE=, the design in lockstep with the model
	@mkdir -p build
	$(HD44780) replay "$(INPUT)" --module "$(MODULE)" --engine lockstep --png build/display.png

test: setup ## run the regression; ARGS= go to pytest
	$(BIN)/python -m pytest -n auto --maxprocesses 8 -m "not slow" $(ARGS)

test-slow: setup ## run the tests that synthesize or install
	$(BIN)/python -m pytest -n auto --maxprocesses 8 -m slow $(ARGS)

test-lowest: setup ## run the regression on the oldest dependencies that are allowed
	$(BIN)/python scripts/lowest_versions.py
	build/lowest/bin/python -m pytest -n auto --maxprocesses 8 -m "not slow" $(ARGS)

test-windows: setup ## run a short suite on Windows' Python, under Wine
	$(BIN)/python scripts/wine.py $(ARGS)

lint: setup ## check style, types and imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/python -m mypy
	$(BIN)/lint-imports

lint-js: setup ## check the JavaScript's style and types; Node is fetched if there is none
	node=$$($(BIN)/python -c 'from hd44780_sim.toolchain.node import *; print(find_node().parent)') \
		&& PATH="$$node:$$PATH" && npm ci --no-audit --no-fund && npm run check

prove: setup ## run the formal proofs
	$(BIN)/python -m tests.formal $(ARGS)

mutate: setup ## plant faults in the netlist, and see that the regression catches them
	$(BIN)/python -m tests.mutation $(ARGS)

coverage: setup ## show what the regression's traffic reaches
	$(BIN)/python -m tests.coverage $(ARGS)

soak: setup ## compare design and model for 100 million clocks
	$(BIN)/python -m tests.soak $(ARGS)

bench: setup ## measure speed and memory against their targets
	$(BIN)/python -m bench $(ARGS)

verilog: setup-sim ## write build/hd44780.v for MODULE=
	@mkdir -p build
	$(HD44780) verilog --module "$(MODULE)" -o build/hd44780.v $(ARGS)

asic: setup ## map --target asic to a cell library: area, timing and gate-level lockstep
	$(BIN)/python -m tests.asic $(ARGS)

bitstream: setup ## build both bitstreams for BOARD=
	$(HD44780) bitstream --board "$(BOARD)" --module "$(MODULE)" $(ARGS)

size: setup ## measure cells, RAM and frequency on each FPGA family
	$(BIN)/python -m bench.size $(ARGS)

pictures: setup ## redraw docs/pictures/; the last needs Chromium
	$(BIN)/python scripts/pictures.py
	$(BIN)/python -m scripts.page_picture

lock: setup ## pin the dependencies in pyproject.toml; ARGS=--upgrade moves them on
	$(BIN)/python -m uv pip compile --quiet --universal --python-version 3.11 --all-extras \
		--group dev --no-annotate --custom-compile-command "make lock" \
		-o requirements.lock pyproject.toml $(ARGS)

setup: LEVEL := all
setup-sim: LEVEL := sim
setup: ## install every package and tool
setup setup-sim:
	@command -v "$(PYTHON)" >/dev/null || { \
		echo "setup: $(PYTHON) is not on PATH. Install Python 3.11 or later, or name it: make PYTHON=..." >&2; \
		exit 1; }
	@"$(PYTHON)" scripts/bootstrap.py $(LEVEL)

clean: ## remove build/ and .venv/
	rm -rf build .venv
