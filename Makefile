# Every target installs what it is missing, through scripts/setup.sh.

# Each marks a build of the solver that is fit to ship: the one-thread build, the threaded one, and both.
PLAIN := www/pkg/plain/.optimised
THREADS := www/pkg/threads/.optimised
WASM := www/pkg/.optimised
RUST := Cargo.toml Cargo.lock .cargo/config.toml $(wildcard scripts/*-wasm.sh scripts/bindgen/*) $(shell find src crates -type f)
TEST_SITE := target/test-site
# These native tests each run dozens of problems to the end, and together take a third of the time of them all.
ENDURANCE := every_preset_is_stable_at_every_degree a_run_that_leaves_its_range_says_so \
	a_front_keeps_its_speed_or_shows_its_error mass_balances_over_boundaries_sources_and_diffusion \
	every_scheme_has_its_order_on_a_rectangle_with_a_compressible_unsteady_flow \
	dye_does_not_heap_up_at_corners_or_at_jumps_of_the_velocity a_typed_problem_is_right_or_says_so
WITH_WASM := scripts/with-wasm.sh
PYTHON := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/eldg/peer/bin/python -B
# A newer Rust brings new lints. They stop the tests only where CI is set, as .ci/run sets it.
LINTS := $(if $(CI),-D warnings,--cap-lints warn)

.PHONY: serve build package test test-all native-side web-side lint lint-native lint-web test-native test-endurance \
	test-slow test-wasm test-site test-page test-browsers test-package bench random-problems figures \
	node-packages wasm-tools
# For parts that each spend much of their time on one core. Their tools must be installed first.
SIDE_BY_SIDE := $(MAKE) --no-print-directory --jobs 2
# Cargo would otherwise look for make's job server, and warn that it is closed.
export CARGO_MAKEFLAGS :=

serve:
	@scripts/serve.sh

build: $(WASM) | node-packages
	npm run build

package: $(PLAIN) | node-packages
	scripts/build-package.sh

# The page's main flows are the tests tagged @main. They fill two cores, and have the machine to themselves.
test:
	@scripts/setup.sh node plain bindgen wasm-test lint driver
	$(SIDE_BY_SIDE) native-side web-side
	ELDG_SITE=$(TEST_SITE) npm test -- --grep @main

# The types are checked again because the threaded solver's bindings now exist.
test-all: test
	@scripts/setup.sh threads browsers
	$(SIDE_BY_SIDE) $(THREADS) test-endurance test-package
	$(MAKE) --no-print-directory build
	npx tsc
	npm test -- --grep-invert @main
	$(MAKE) --no-print-directory --assume-old=build test-browsers

native-side: lint-native
	$(MAKE) --no-print-directory test-native

web-side: lint-web
	$(MAKE) --no-print-directory test-site
	$(MAKE) --no-print-directory test-wasm

lint: lint-native lint-web

lint-native:
	@scripts/setup.sh lint
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- $(LINTS)

# With --release, Clippy reuses the macros that were compiled for the solver.
lint-web: $(PLAIN)
	@scripts/setup.sh node plain lint
	$(WITH_WASM) cargo clippy --locked --release --all-targets --target wasm32-unknown-unknown -- $(LINTS)
	npm run lint

test-native:
	cargo test --locked -- $(addprefix --skip ,$(ENDURANCE))

test-endurance:
	cargo test --locked --test solver -- $(ENDURANCE)

# The cases that take too long for `make test-all`.
test-slow:
	cargo test --locked --test solver -- --ignored

test-wasm:
	@scripts/setup.sh plain wasm-test driver
	WASM_BINDGEN_TEST_TIMEOUT=120 $(WITH_WASM) wasm-pack test --headless --chrome --release --mode no-install -- --test wasm

# The page with only the one-thread solver.
test-site: $(PLAIN) | node-packages
	npx vite build --mode draft --outDir ../$(TEST_SITE) --logLevel warn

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

$(PLAIN) $(THREADS): www/pkg/%/.optimised: $(RUST) | node-packages
	scripts/build-wasm.sh $*

$(WASM): $(RUST) | node-packages
	@scripts/setup.sh threads bindgen
	$(SIDE_BY_SIDE) $(PLAIN) $(THREADS)
	@touch $@

node-packages:
	@scripts/setup.sh node

# Installs ahead of time all that the browser builds and their tests need.
wasm-tools:
	@scripts/setup.sh node wasm
