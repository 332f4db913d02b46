#!/usr/bin/env bash
# Runs a command with the Rust and the tools that build for the browser:
#   scripts/with-wasm.sh wasm-pack test --headless --chrome --mode no-install
set -euo pipefail
source "$(dirname "$0")/env.sh"

variant=${ELDG_WASM_VARIANT:-plain}
use_wasm_rust "$variant" || { echo "No Rust here builds for the browser. Run: scripts/setup.sh $variant" >&2; exit 1; }
# This may not be the native compiler, and two compilers in one folder undo each other's work.
export CARGO_TARGET_DIR=${ELDG_WASM_TARGET_DIR:-target/wasm}
# One unit keeps one copy of each generic function, so the download is smaller. LTO made it larger.
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=1
# This is for the libraries. Cargo.toml exempts our own crates, where a run spends its time.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=s
# WebAssembly aborts either way. Tests are always built with this setting, and so can reuse the page's libraries.
export CARGO_PROFILE_RELEASE_PANIC=unwind
exec "$@"
