PYTHON ?= python3
VENV := .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

SOURCES := CMakeLists.txt $(shell find cpp src bench/runner tests/cpp -type f -not -name '*.pyc')
FORMATTED := $(filter %.cpp %.hpp %.cl,$(SOURCES))

.PHONY: demo test lint docs reference bench papers sanitize clean

demo: $(VENV)/installed
	$(BIN)/reliab compute topohub:sndlib/germany50 -p 0.99

test: $(VENV)/installed $(VENV)/tools
	build/release/reliab-core-tests
	RELIAB_BENCH=$(abspath build/release/reliab-bench) $(BIN)/python -m pytest -n 2 --dist worksteal

lint: $(VENV)/installed $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run -Werror $(FORMATTED)
	$(BIN)/python -m mypy
	PYTHONPATH=src $(BIN)/lint-imports --no-cache

docs: $(VENV)/installed $(VENV)/tools
	$(BIN)/python docs/tools/reference.py --check
	$(BIN)/mkdocs build --quiet

# After a change to a public docstring or to a command's help.
reference: $(VENV)/installed
	$(BIN)/python docs/tools/reference.py

# For example: make bench ARGS="grid30-all --json"
bench: $(VENV)/installed
	@build/release/reliab-bench $(ARGS)

# For example: make papers ARGS="--full petingi"
papers: $(VENV)/installed $(VENV)/tools
	@$(BIN)/python bench/papers $(ARGS)

# Ninja starts with the slowest folder, where make may leave it to the last.
sanitize: $(VENV)/tools
	$(BIN)/cmake -S . -B build/sanitize -G Ninja --fresh -DRELIAB_SANITIZE=ON -DCMAKE_BUILD_TYPE=None
	$(BIN)/cmake --build build/sanitize --parallel 2 --target reliab-core-tests
	build/sanitize/reliab-core-tests

clean:
	rm -rf $(VENV) build

$(VENV)/created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	touch $@

# One build gives the wheel, reliab-bench and the core's tests.
build/wheel/built: $(VENV)/created pyproject.toml $(SOURCES)
	rm -rf build/wheel
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir build/wheel . \
		--config-settings=build-dir=build/release --config-settings=cmake.define.RELIAB_PROGRAMS=ON
	touch $@

$(VENV)/installed: build/wheel/built
	$(BIN)/python -m pip install --quiet --no-deps --force-reinstall build/wheel/*.whl
	$(BIN)/python -m pip install --quiet "$$(echo build/wheel/*.whl)[data,gis,plot]"
	touch $@

$(VENV)/tools: $(VENV)/created pyproject.toml
	$(BIN)/python -m pip install --quiet --group dev
	touch $@
