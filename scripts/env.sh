# Sourced by the other scripts: where the tools live, and which Rust builds for the browser.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/eldg
wasm_target=wasm32-unknown-unknown
export PATH="$cache/bin:$PWD/node_modules/.bin:$PATH"

has() { command -v "$1" >/dev/null; }

# Whether the given rustc has a standard library for the browser that it can read, and the library's
# sources, which the threaded build compiles again.
builds_wasm() {
  local scratch status=0
  [ -d "$("$1" --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library" ] || return 1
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

# Selects a Rust that builds for the browser, or fails if there is none.
use_wasm_rust() {
  if ! builds_wasm rustc; then
    builds_wasm /usr/bin/rustc || return 1
    use_debian_rust
  fi
  # Debian's Rust comes without rust-lld.
  if [ "$(rustc --print sysroot)" = /usr ] && has wasm-ld-22; then
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  fi
}

# The browser that the tests and the benchmark drive; set CHROMIUM to choose another.
find_chromium() {
  local name
  for name in "${CHROMIUM:-chromium}" chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"; do
    command -v "$name" && return
  done
  return 1
}
