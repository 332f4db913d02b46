# Sourced by the other scripts: where the tools live, and which Rust builds for the browser.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/eldg
wasm_target=wasm32-unknown-unknown
export PATH="$cache/bin:$PWD/node_modules/.bin:$PATH"

has() { command -v "$1" >/dev/null; }

# The version of the wasm-bindgen library, which the tools that read its output must match exactly.
bindgen_version() { sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock; }

# Where the build of scripts/bindgen is kept. Checkouts of different versions share the cache.
bindgen_tool() { echo "$cache/bindgen/$(bindgen_version)-$(cksum <scripts/bindgen/main.rs | cut -d' ' -f1)"; }

# builds_wasm RUSTC plain|threads: whether it has a standard library for the browser that it can read, and for the
# threaded build, which compiles that library again, its sources.
builds_wasm() {
  local scratch status=0
  [ "$2" = plain ] || [ -d "$("$1" --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library" ] || return 1
  scratch=$(mktemp -d)
  "$1" --target $wasm_target --crate-type lib --emit metadata --out-dir "$scratch" - \
    </dev/null >/dev/null 2>&1 || status=1
  rm -r "$scratch"
  return $status
}

# Puts Debian's Rust first on PATH, and nothing else of /usr/bin.
use_debian_rust() {
  local tool
  mkdir -p "$cache/debian-rust"
  for tool in cargo cargo-clippy clippy-driver rustc rustdoc; do
    [ -L "$cache/debian-rust/$tool" ] || ln -sf "/usr/bin/$tool" "$cache/debian-rust/$tool"
  done
  export PATH="$cache/debian-rust:$PATH"
}

# use_wasm_rust plain|threads: selects a Rust that makes this build, or fails if there is none.
use_wasm_rust() {
  if ! builds_wasm rustc "$1"; then
    builds_wasm /usr/bin/rustc "$1" || return 1
    use_debian_rust
  fi
  # Debian's Rust comes without rust-lld.
  if [ "$(rustc --print sysroot)" = /usr ] && has wasm-ld-22; then
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  fi
}

# The browser that the tests and the benchmark drive; set CHROMIUM to choose another.
find_chromium() {
  first_found "${CHROMIUM:-chromium}" chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
}

# The headless shell is Playwright's own default: it opens a page at a fraction of the whole browser's cost.
find_test_chromium() { first_found "${CHROMIUM:-chromium-headless-shell}" || find_chromium; }

# The last place is where set-up's advice puts it; set CHROMEDRIVER to choose another.
find_chromedriver() { first_found "${CHROMEDRIVER:-chromedriver}" "$cache"/chromedriver/*/*/chromedriver; }

find_firefox() { first_found "${FIREFOX:-firefox-esr}" firefox /Applications/Firefox.app/Contents/MacOS/firefox; }

first_found() {
  local name
  for name; do command -v "$name" && return; done
  return 1
}
