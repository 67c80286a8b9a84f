# `make` lists the targets. Each sets up what it needs: the venv, and Icarus if it is missing.

VENV := .venv
BIN := $(VENV)/bin
JOBS ?= 2
CORPUS ?= $(ISOPHOTE_CORPUS)
DEMO := out/demo
# Only the command line may name what `make freeze` rewrites, not the environment.
REWRITE :=

INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PRODUCT := $(VENV)/.product-installed
TOOLS := $(VENV)/.tools-installed

.NOTPARALLEL:
.PHONY: help demo test unit lint format wheel-check regress headers rtl-lint rtl-yosys \
	rtl-coverage rtl-kodak mutate prove fuzz specification freeze synth constraints clean icarus corpus

help: ## this list
	@sed -n 's/^\([a-z-]*\):.* ## /\1:/p' Makefile | awk -F: '{ printf "make %-14s%s\n", $$1, $$2 }'

demo: $(PRODUCT) icarus ## code a photograph, check Verilog against the model, write a report
	@mkdir -p $(DEMO)
	$(BIN)/python -c "from isophote.picture import files, patterns; \
	files.write('$(DEMO)/photograph.png', patterns.photograph())"
	$(BIN)/isophote encode $(DEMO)/photograph.png $(DEMO)/photograph.iph --bpp 6
	$(BIN)/isophote decode $(DEMO)/photograph.iph $(DEMO)/decoded.png
	$(BIN)/isophote compare $(DEMO)/photograph.png $(DEMO)/decoded.png --min-psnr 40
	$(BIN)/isophote regress --quick --block lifting --out $(DEMO)/regress
	$(BIN)/isophote report --quick --out $(DEMO)/report

test: unit regress ## the Python tests, then every Verilog bench

unit: $(TOOLS) icarus ## the Python tests alone
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -rs -n $(JOBS)

lint: $(TOOLS) ## ruff, mypy and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: $(TOOLS) ## apply ruff's fixes and layout
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

wheel-check: $(PRODUCT) icarus ## install from a wheel and from git, elsewhere, and use the result
	sh scripts/check-wheel.sh $(BIN)/python

regress: $(PRODUCT) icarus ## every Verilog bench in full
	$(BIN)/isophote regress --jobs $(JOBS)

headers: $(PRODUCT) ## write the Verilog headers from the model's constants
	$(BIN)/python -m isophote_tb.headers

rtl-lint: $(TOOLS) icarus ## Verilator's lint and Icarus's warnings on every module
	$(BIN)/python -m isophote_tb.tools lint

rtl-yosys: $(TOOLS) ## check that Yosys synthesizes every module
	$(BIN)/python -m isophote_tb.tools yosys

rtl-coverage: $(TOOLS) ## line coverage of the Verilog
	$(BIN)/python -m isophote_tb.tools coverage

rtl-kodak: corpus $(TOOLS) ## whole pictures from CORPUS/kodak through the Verilog
	$(BIN)/isophote regress --sim verilator --pictures "$(CORPUS)/kodak"

mutate: $(TOOLS) icarus ## check that the benches catch faults put into the Verilog
	$(BIN)/python -m isophote_tb.tools mutate

prove: $(TOOLS) ## prove by SAT that the lifting transforms are reversible
	$(BIN)/python -m isophote_tb.proofs.lifting

fuzz: $(TOOLS) ## a long run of damaged streams; ISOPHOTE_FUZZ_SEED picks other damage
	ISOPHOTE_FUZZ_ROUNDS=3000 $(BIN)/python -m pytest -q -n $(JOBS) tests/model/test_fuzz.py

specification: $(TOOLS) ## a long comparison of the model with the format's pages
	ISOPHOTE_SPECIFICATION_ROUNDS=25 $(BIN)/python -m pytest -q -n $(JOBS) tests/specification

freeze: $(TOOLS) ## record new conformance cases and public names; REWRITE=NAMES lets those change
	$(BIN)/python -m tests.conformance.freeze --rewrite '$(REWRITE)'

synth: $(TOOLS) ## area and clock rate on an ECP5
	$(BIN)/isophote synth

constraints: $(TOOLS) ## pin the versions that are installed
	{ echo "# The versions that the tests run with. Written by \`make constraints\`."; \
	$(BIN)/python -m pip freeze --exclude-editable; } > constraints.txt

clean: ## remove outputs and the tools' caches; keep the set-up
	rm -rf out build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	sh scripts/create-venv.sh $(VENV) $(PYTHON)

$(PRODUCT): pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(TOOLS): pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[dev]"
	@touch $@ $(PRODUCT)

icarus:
	@sh scripts/get-icarus.sh

corpus:
	@test -d "$(CORPUS)/kodak" || { echo "Give CORPUS=DIR, a folder that holds kodak/." >&2; exit 2; }
