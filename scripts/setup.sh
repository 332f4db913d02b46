#!/usr/bin/env bash
# Installs what is missing, and nothing else: scripts/setup.sh PART...
#   node       the page's npm packages
#   plain      Rust for the browser
#   threads    the same, with the sources that the threaded build needs
#   bindgen    the tool that writes the solver's JavaScript bindings
#   wasm-test  wasm-pack and its test runner
#   wasm       the last four together
#   lint       rustfmt and clippy
#   browser    Chromium
#   driver     the same, with the driver that wasm-pack needs
#   browsers   Firefox and, on Linux, WebKit, with what drives them
#   plots      NumPy and Matplotlib, for the figures
#   peer       SciPy, PyClaw, NGSolve and meshio, for the benchmark
# It is tested on Debian 12 only. Elsewhere it prints what to install, and that advice is untested.
set -euo pipefail
source "$(dirname "$0")/env.sh"

say() { echo "setup: $*" >&2; }

give_up() {
  say "$1 Run this, then try again:"
  printf '\n    %s\n\n' "$2" >&2
  exit 1
}

# apt_install "COMMAND FOR OTHER SYSTEMS" PACKAGE...
apt_install() {
  local elsewhere=$1 package missing=()
  shift
  has apt-get || give_up "This system has no apt-get." "$elsewhere"
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  local install="apt-get install -y --no-install-recommends ${missing[*]}"
  [ "$(id -u)" = 0 ] || give_up "Installing ${missing[*]} needs root." "sudo apt-get update && sudo $install"
  say "installing ${missing[*]} with apt-get"
  apt-get update -qq || say "apt-get update failed; trying the package lists that are here"
  DEBIAN_FRONTEND=noninteractive $install -qq >/dev/null ||
    give_up "apt-get could not install ${missing[*]}." "$elsewhere"
}

# As apt_install, for packages that only Debian has under these names.
debian_install() {
  grep -qsx 'ID=debian' /etc/os-release || give_up "Only on Debian can this script install ${*:2}." "$1"
  apt_install "$@"
}

# rustup waits for minutes where its server cannot be reached, so it is stopped once its files stop changing.
try_rustup() (
  has rustup || return 1
  say "running rustup $*"
  local patience=${ELDG_RUSTUP_SECONDS:-60} home size last="" changed=$SECONDS
  home=$(rustup show home)
  rustup "$@" &
  local process=$!
  trap 'kill $process; exit 130' INT TERM
  while kill -0 $process 2>/dev/null; do
    size=$(du -sk "$home/downloads" "$home/tmp" 2>/dev/null || true)
    [ "$size" = "$last" ] || last=$size changed=$SECONDS
    if ((SECONDS - changed > patience)); then
      say "stopping rustup, which has received nothing for $patience s (ELDG_RUSTUP_SECONDS sets this limit)"
      kill $process
      break
    fi
    sleep 0.2
  done
  wait $process
)

need_cargo() {
  has cargo || give_up "Rust is not installed." "curl --proto '=https' -sSf https://sh.rustup.rs | sh"
}

# Debian ships Rust's library sources, but no build of them for the browser.
build_debian_wasm_library() (
  local library scratch
  library=$(/usr/bin/rustc --print target-libdir --target $wasm_target)
  mkdir -p "$library" 2>/dev/null && [ -w "$library" ] ||
    give_up "Rust's library for the browser goes into $library, which needs root." \
      "sudo install -d -o $(id -un) $library"
  say "building Rust's standard library for the browser into $library (about a minute)"
  use_debian_rust
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
  cargo init --quiet --lib --vcs none --name empty
  # wasm-pack's tests need `test`, and link-time optimisation needs the bitcode.
  RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes cargo build --quiet --release --target-dir target \
    --target $wasm_target -Zbuild-std=std,panic_abort,test
  rm -f target/$wasm_target/release/deps/libempty-* "$library"/*.rlib "$library"/*.rmeta
  cp target/$wasm_target/release/deps/*.{rlib,rmeta} "$library"
)

wasm_rust_is_ready() (use_wasm_rust "$1")

# wasm_rust plain|threads
wasm_rust() {
  need_cargo
  wasm_rust_is_ready "$1" && return
  if builds_wasm rustc plain || try_rustup target add $wasm_target; then
    [ "$1" = plain ] || try_rustup component add rust-src || true
  fi
  wasm_rust_is_ready "$1" && return
  say "rustup did not supply what the $1 build needs; trying Debian's Rust"
  debian_install "rustup target add $wasm_target && rustup component add rust-src" \
    rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  builds_wasm /usr/bin/rustc "$1" || build_debian_wasm_library
}

setup_plain() { wasm_rust plain; }
setup_threads() { wasm_rust threads; }

# These tools run for seconds, so optimising them never pays back.
install_tool() {
  need_cargo
  CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    cargo install --quiet --force "$@"
}

setup_bindgen() {
  [ ! -x "$(bindgen_tool)/bin/eldg-bindgen" ] || return 0
  say "building the bindings generator into $cache/bindgen (about half a minute)"
  install_tool --locked --path scripts/bindgen --examples --root "$(bindgen_tool)" --target-dir target/bindgen
  rm -rf target/bindgen
}

setup_wasm-test() {
  local version
  version=$(bindgen_version)
  if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
    say "building wasm-bindgen's test runner into $cache/bin (a minute or two)"
    install_tool --root "$cache" wasm-bindgen-cli --version "$version" --no-default-features
  fi
  if ! has wasm-pack; then
    say "building wasm-pack into $cache/bin (a minute or two; it needs Rust 1.91)"
    install_tool --root "$cache" wasm-pack --version 0.15.1 --locked
  fi
  # With an empty stamp beside it, wasm-pack does not go online to look for a newer self.
  [ ! -x "$cache/bin/wasm-pack" ] || : >"$cache/bin/wasm-pack.stamp"
}

setup_wasm() { setup_plain && setup_threads && setup_bindgen && setup_wasm-test; }

setup_node() {
  # The range is Vite's.
  local is_supported='const [major, minor] = process.versions.node.split(".").map(Number);
    process.exit(major > 22 || (major == 22 && minor >= 12) || (major == 20 && minor >= 19) ? 0 : 1)'
  has npm && node -e "$is_supported" ||
    give_up "Node.js 20.19, or 22.12 or later, is needed." "nvm install --lts    # or your system's nodejs and npm"
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    say "installing the npm packages into node_modules (a few seconds)"
    npm ci --no-audit --no-fund
  fi
}

setup_lint() {
  need_cargo
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  try_rustup component add rustfmt clippy ||
    give_up "rustfmt and clippy are needed." "rustup component add rustfmt clippy"
}

setup_browser() {
  find_chromium >/dev/null ||
    debian_install "# install Google Chrome from https://www.google.com/chrome/, or set CHROMIUM to a Chromium" \
      chromium chromium-headless-shell
}

setup_driver() {
  setup_browser
  find_chromedriver >/dev/null && return
  # The driver's major version must be the browser's.
  local major
  major=$("$(find_chromium)" --version 2>/dev/null | grep -oE '[0-9]+' | head -n 1)
  debian_install "npx @puppeteer/browsers install chromedriver@$major --path '$cache'" chromium-driver
}

setup_browsers() {
  find_firefox >/dev/null ||
    debian_install "# install Firefox from https://www.firefox.com/, and set FIREFOX if it is not on the PATH" firefox-esr
  if [ "$(uname)" = Linux ] && ! { has WebKitWebDriver && has xvfb-run && has xauth; }; then
    apt_install "# install your system's WebKitWebDriver, xvfb-run and xauth" webkit2gtk-driver xvfb xauth
  fi
  if [ ! tests/browsers/node_modules/.package-lock.json -nt tests/browsers/package-lock.json ]; then
    say "installing Firefox's driver into tests/browsers/node_modules (a few seconds)"
    npm ci --no-audit --no-fund --prefix tests/browsers
  fi
}

# python_packages MODULES PACKAGE...
python_packages() {
  local python=$cache/peer/bin/python
  "$python" -c "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))" $1 \
    2>/dev/null && return
  has python3 || apt_install "brew install python    # or your system's Python 3" python3
  say "installing ${*:2} into $cache/peer"
  [ -x "$cache/peer/bin/pip" ] || python3 -m venv "$cache/peer" ||
    give_up "Python cannot make a virtual environment." "sudo apt-get install python3-venv"
  "$python" -m pip install --quiet "${@:2}"
}

setup_plots() { python_packages "numpy matplotlib" numpy matplotlib; }

setup_peer() {
  has gfortran || apt_install "brew install gcc    # or your system's gfortran" gfortran
  setup_plots
  python_packages "scipy clawpack ngsolve meshio" scipy clawpack ngsolve meshio
}

for part in "${@:-}"; do
  case $part in
    node | plain | threads | bindgen | wasm-test | wasm | lint | browser | driver | browsers | plots | peer) "setup_$part" ;;
    *) sed -n '2,15s/^# //p' scripts/setup.sh >&2 && exit 2 ;;
  esac
done
