PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PEERS := .venv-peers
LOWEST := .venv-lowest

.PHONY: demo test test-lowest lint bench scale simulate setup lock migration messages

demo: $(READY)
	$(BIN)/rexdb demo $(ARGS)

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist worksteal $(ARGS)

# Needs uv. The tests, on the lowest versions that pyproject.toml allows.
test-lowest:
	uv venv --quiet --clear --python $(PYTHON) $(LOWEST)
	uv pip compile --quiet pyproject.toml --all-extras --resolution lowest-direct \
		--python $(LOWEST) --output-file $(LOWEST)/pins.txt
	uv pip install --quiet --python $(LOWEST) --overrides $(LOWEST)/pins.txt \
		--requirement requirements.lock --editable .
	OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/pytest -n auto --dist worksteal $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(PEERS)/.ready
	$(PEERS)/bin/python -m benchmarks.speed $(ARGS)

scale: $(READY) $(PEERS)/.ready
	$(BIN)/python -m benchmarks.scale $(ARGS)

simulate: $(READY)
	$(BIN)/python -m benchmarks.simulation $(ARGS)

$(PEERS)/.ready: benchmarks/peers.lock
	test -x $(PEERS)/bin/python || $(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --requirement benchmarks/peers.lock
	touch $@

setup: $(READY)

$(READY): pyproject.toml requirements.lock
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock --editable .
	touch $@

# Needs uv. Pins every dependency, for every Python version and platform.
lock:
	uv pip compile --quiet pyproject.toml --all-extras --group dev --universal \
		--python-version 3.11 --no-header --no-annotate --output-file requirements.lock
	uv pip compile --quiet --group peers --universal \
		--python-version 3.11 --no-header --no-annotate --output-file benchmarks/peers.lock

migration: $(READY)
	$(BIN)/python tools/draft_migration.py "$(NAME)"
	$(BIN)/ruff format --quiet migrations

messages: $(READY)
	$(BIN)/python tools/messages.py
