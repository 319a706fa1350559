PYTHON ?= python3
BIN := .venv/bin
C_FILES := $(shell find runtime/native -name '*.[ch]')
NATIVE_TESTS := tests/conformance/test_native_code_conforms.py tests/runtime/native tests/toolchain/native \
	tests/schemec/test_build_command.py tests/schemec/test_native_engine.py
SANITIZERS := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: run test test-native lint bench clean

run: .venv/installed
	@$(BIN)/schemec programs/factorial.scm

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

# Every native case in every mode and at every level, in each of four ways. It takes hours of processor time.
# `make test-native WAYS=sanitized` runs just one.
WAYS ?= optimised sanitized stressed zig
optimised := SCHEMEC_CFLAGS='-O2 -Wall -Wextra -Werror'
sanitized := SCHEMEC_CFLAGS='$(SANITIZERS)'
stressed := SCHEMEC_CFLAGS=-O1 SCHEMEC_STRESS=1
zig := SCHEMEC_CFLAGS=-O1 CC='$(CURDIR)/$(BIN)/python -m ziglang cc'

test-native: .venv/installed-dev .venv/installed-native
	$(foreach way,$(WAYS),NATIVE_TESTS=all $($(way)) $(BIN)/pytest -q -n auto $(NATIVE_TESTS) &&) true

# cppcheck takes the commas of a compound literal for operators, and an arithmetic shift to the right for a mistake.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/cppcheck --quiet --error-exitcode=1 --std=c11 --enable=warning,portability -j 2 \
		--suppress=constStatement --suppress=shiftTooManyBitsSigned -D__GNUC__ -I runtime/native runtime/native

# `make bench ONLY="speed start-up"` runs just those parts.
bench: .venv/installed
	@$(BIN)/python -m tests.bench $(ONLY)

clean:
	rm -rf .venv build dist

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
