# Every target installs what it is missing, through scripts/setup.sh.

RUST := Cargo.toml Cargo.lock .cargo/config.toml scripts/build-wasm.sh $(shell find src $(wildcard presets) -type f)
WITH_WASM := scripts/with-wasm.sh

.PHONY: serve build test lint test-native test-wasm test-page wasm-tools
.NOTPARALLEL:

serve: build
	npm run serve

build: www/pkg/plain/.optimised www/pkg/threads/.optimised
	npm run build

test: lint test-native test-wasm test-page

lint: www/pkg/plain/.optimised www/pkg/threads/.optimised
	@scripts/setup.sh lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	$(WITH_WASM) cargo clippy --locked --all-targets --target wasm32-unknown-unknown -- -D warnings
	npm run lint

test-native:
	cargo test --locked

test-wasm: wasm-tools
	@scripts/setup.sh browser
	WASM_BINDGEN_TEST_TIMEOUT=120 $(WITH_WASM) wasm-pack test --headless --chrome --release --mode no-install -- --test wasm

test-page: build
	@scripts/setup.sh browser
	npm test

www/pkg/%/.optimised: $(RUST) | wasm-tools
	scripts/build-wasm.sh $*

wasm-tools:
	@scripts/setup.sh node wasm
