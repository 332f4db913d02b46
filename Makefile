# Every target installs what it is missing, through scripts/setup.sh.

WASM := www/pkg/.optimised
RUST := Cargo.toml Cargo.lock .cargo/config.toml $(wildcard scripts/*-wasm.sh scripts/bindgen/*) $(shell find src -type f)
WITH_WASM := scripts/with-wasm.sh
PYTHON := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/eldg/peer/bin/python -B
# A newer Rust brings new lints. They stop the tests only where CI is set, as .ci/run sets it.
LINTS := $(if $(CI),-D warnings,--cap-lints warn)

.PHONY: serve build package test lint test-native test-wasm test-page test-browsers test-package bench figures node-packages wasm-tools
.NOTPARALLEL:

serve:
	@scripts/serve.sh

build: $(WASM) | node-packages
	npm run build

package: $(WASM) | node-packages
	scripts/build-package.sh

test: lint test-native test-wasm test-page test-browsers test-package

lint: $(WASM)
	@scripts/setup.sh node plain lint
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- $(LINTS)
	$(WITH_WASM) cargo clippy --locked --all-targets --target wasm32-unknown-unknown -- $(LINTS)
	npm run lint

test-native:
	cargo test --locked

test-wasm:
	@scripts/setup.sh plain wasm-test driver
	WASM_BINDGEN_TEST_TIMEOUT=120 $(WITH_WASM) wasm-pack test --headless --chrome --release --mode no-install -- --test wasm

test-page: build
	@scripts/setup.sh browser
	npm test

test-browsers: build
	@scripts/setup.sh browsers
	node --test --test-reporter=spec tests/browsers/browsers.test.js

test-package: package
	@scripts/setup.sh browser wasm-test
	node --test tests/package/package.test.js

# ONLY chooses parts, as in `make bench ONLY=table`; an unknown name lists them.
bench: build
	@scripts/setup.sh browser peer
	cargo build --locked --release
	$(PYTHON) bench/benchmark.py $(ONLY)

figures:
	@scripts/setup.sh plots
	cargo build --locked --release
	$(PYTHON) bench/figures.py $(ONLY)

$(WASM): $(RUST)
	scripts/build-wasm.sh

node-packages:
	@scripts/setup.sh node

# Installs ahead of time all that the browser builds and their tests need.
wasm-tools:
	@scripts/setup.sh node wasm
