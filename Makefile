# Every target installs what it is missing, through scripts/setup.sh.

WASM := www/pkg/.optimised
RUST := Cargo.toml Cargo.lock .cargo/config.toml $(wildcard scripts/*-wasm.sh scripts/bindgen/*) $(shell find src crates -type f)
WITH_WASM := scripts/with-wasm.sh
PYTHON := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/eldg/peer/bin/python -B
# A newer Rust brings new lints. They stop the tests only where CI is set, as .ci/run sets it.
LINTS := $(if $(CI),-D warnings,--cap-lints warn)

.PHONY: serve build package test native-side web-side lint lint-native lint-web test-native test-slow test-wasm test-page test-browsers test-package bench random-problems figures node-packages wasm-tools
# Only `make test` runs parts side by side, in an order that it knows to be safe.
SIDE_BY_SIDE := $(MAKE) --no-print-directory --jobs 2
# Cargo would otherwise look for make's job server, and warn that it is closed.
export CARGO_MAKEFLAGS :=

serve:
	@scripts/serve.sh

build: $(WASM) | node-packages
	npm run build

package: $(WASM) | node-packages
	scripts/build-package.sh

# Each build spends much of its time on one core. The page's tests fill both, and have the machine to themselves.
test:
	@scripts/setup.sh node wasm lint driver browsers
	$(SIDE_BY_SIDE) native-side web-side
	npm test
	$(SIDE_BY_SIDE) --assume-old=build test-browsers test-package test-wasm

native-side: lint-native
	$(MAKE) --no-print-directory test-native

web-side: lint-web
	$(MAKE) --no-print-directory build

lint: lint-native lint-web

lint-native:
	@scripts/setup.sh lint
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- $(LINTS)

lint-web: $(WASM)
	@scripts/setup.sh node plain lint
	$(WITH_WASM) cargo clippy --locked --all-targets --target wasm32-unknown-unknown -- $(LINTS)
	npm run lint

test-native:
	cargo test --locked

# The cases that take too long for `make test`.
test-slow:
	cargo test --locked --test solver -- --ignored fields::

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

# ONLY chooses seeds, as in `make random-problems ONLY=0-99`, or `presets`.
random-problems:
	@scripts/setup.sh plots
	cargo build --locked --release
	$(PYTHON) bench/random_problems $(ONLY)

figures:
	@scripts/setup.sh plots
	cargo build --locked --release
	$(PYTHON) bench/figures.py $(ONLY)

$(WASM): $(RUST) | node-packages
	scripts/build-wasm.sh

node-packages:
	@scripts/setup.sh node

# Installs ahead of time all that the browser builds and their tests need.
wasm-tools:
	@scripts/setup.sh node wasm
