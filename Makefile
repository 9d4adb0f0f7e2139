PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test lint bench pins compiled

serve: .venv/installed
	$(BIN)/descant serve --samples $(ARGS)

# SLOW=1 runs everything. A file's tests stay together and in order, because they share servers and stores.
# Unless pytest may keep bytecode, it compiles the tests and its plugins anew in each process.
test: compiled .venv/reconciliation/installed
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -p no:schemathesis -n 2 --dist loadfile --no-loadscope-reorder \
		$(if $(filter-out 0,$(SLOW)),--slow) $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: compiled
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/validation.py
	$(BIN)/python benchmarks/editing.py
	$(BIN)/python benchmarks/families.py
	$(BIN)/python benchmarks/records.py
	$(BIN)/python benchmarks/many_vocabularies.py
	$(BIN)/python benchmarks/kills.py
	$(BIN)/python benchmarks/soak.py

# Tests and benchmarks start hundreds of processes. Where PYTHONDONTWRITEBYTECODE is set, each would compile anew.
compiled: .venv/installed
	$(BIN)/python -m compileall -q app

# Needs uv. Run it after changing the dependencies in pyproject.toml.
PIN := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) -o requirements.txt
	$(PIN) --extra dev -c requirements.txt -o requirements-dev.txt
	echo py-reconciliation-service-api | $(subst pyproject.toml,-,$(PIN)) -o requirements-reconciliation.txt

.venv/installed: pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements-dev.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

# The reconciliation client pins versions of httpx and pydantic that are too old for Descant.
.venv/reconciliation/installed: requirements-reconciliation.txt | .venv/installed
	$(PYTHON) -m venv .venv/reconciliation
	.venv/reconciliation/bin/pip install --quiet -r requirements-reconciliation.txt
	touch $@
