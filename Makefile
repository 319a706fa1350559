PYTHON ?= python3
BIN := .venv/bin
C_FILES := $(shell find runtime/native -name '*.[ch]')
NATIVE_TEST_FILES := tests/conformance/test_native_code_conforms.py tests/runtime/native tests/toolchain/native \
	tests/schemec/test_build_command.py tests/schemec/test_native_engine.py
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: run test test-native lint site bench clean

run: .venv/installed
	@$(BIN)/schemec programs/factorial.scm

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal

# The native cases in four ways. The first has every case in every mode and at every level. The others take far longer to
# compile, so each has every program once, in a mode and at a level of its own. `make test-native WAYS=zig` runs just one.
WAYS ?= stressed optimised sanitized zig
stressed := NATIVE_TESTS=all SCHEMEC_STRESS=1 SCHEMEC_CFLAGS='-O1 $(SANITIZERS)' CC='$(CURDIR)/tests/plain_program_cc.sh'
optimised := NATIVE_TESTS=0 SCHEMEC_CFLAGS='-Wall -Wextra -Werror'
sanitized := NATIVE_TESTS=1 SCHEMEC_CFLAGS='-O0 $(SANITIZERS)'
zig := NATIVE_TESTS=2 SCHEMEC_CFLAGS=-O1 CC='$(CURDIR)/$(BIN)/python -m ziglang cc'

test-native: .venv/installed-dev .venv/installed-native
	status=0; $(foreach way,$(WAYS),$($(way)) $(BIN)/pytest -q -n auto $(NATIVE_TEST_FILES) || status=1;) exit $$status

# cppcheck takes the commas of a compound literal for operators, and an arithmetic shift to the right for a mistake.
lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/cppcheck --quiet --error-exitcode=1 --std=c11 --enable=warning,portability -j 2 \
		--suppress=constStatement --suppress=shiftTooManyBitsSigned -D__GNUC__ -I runtime/native runtime/native

# The playground as static files, which any web server can host.
SITE ?= build/site
site: .venv/installed node_modules/installed
	$(BIN)/python -m toolchain.interactive.playground.site $(SITE)

# `make bench ONLY="speed start-up"` runs just those parts.
bench: .venv/installed
	@$(BIN)/python -m tests.bench $(ONLY)

clean:
	rm -rf .venv node_modules build dist

node_modules/installed: package.json
	npm install --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[dev]'
	@touch $@ .venv/installed

.venv/installed-native: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e '.[native]'
	@touch $@ .venv/installed
