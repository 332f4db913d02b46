# Every target installs what it is missing, through scripts/setup.sh.

WASM := www/pkg/.optimised
RUST := Cargo.toml Cargo.lock .cargo/config.toml $(wildcard scripts/*-wasm.sh) $(shell find src -type f)
WITH_WASM := scripts/with-wasm.sh
PYTHON := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/eldg/peer/bin/python -B

.PHONY: serve build package test lint test-native test-wasm test-page test-package bench figures wasm-tools
.NOTPARALLEL:

serve: build
	npm run serve

build: $(WASM)
	npm run build

package: $(WASM)
	scripts/build-package.sh

test: lint test-native test-wasm test-page test-package

lint: $(WASM)
	@scripts/setup.sh lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	$(WITH_WASM) cargo clippy --locked --all-targets --target wasm32-unknown-unknown -- -D warnings
	npm run lint

test-native:
	cargo test --locked

test-wasm: $(WASM)
	@scripts/setup.sh browser
	WASM_BINDGEN_TEST_TIMEOUT=120 $(WITH_WASM) wasm-pack test --headless --chrome --release --mode no-install -- --test wasm

test-page: build
	@scripts/setup.sh browser
	npm test

test-package: package
	@scripts/setup.sh browser
	node --test tests/package/package.test.js

# ONLY chooses parts, as in `make bench ONLY=table`; an unknown name lists them.
bench: build
	@scripts/setup.sh browser peer
	cargo build --locked --release --bins --examples
	$(PYTHON) bench/benchmark.py $(ONLY)

figures:
	@scripts/setup.sh plots
	cargo build --locked --release
	$(PYTHON) bench/figures.py $(ONLY)

$(WASM): $(RUST) | wasm-tools
	scripts/build-wasm.sh

wasm-tools:
	@scripts/setup.sh node wasm
