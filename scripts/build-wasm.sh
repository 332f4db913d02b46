#!/usr/bin/env bash
# Builds the solver for the browser into www/pkg: scripts/build-wasm.sh [plain|threads] [--draft|--dev]
# With neither name it builds both. --draft builds sooner and is larger; --dev also rebuilds sooner, and runs slower.
set -euo pipefail
source "$(dirname "$0")/env.sh"

variant=both
finish=--release
for argument; do
  case $argument in
    plain | threads) variant=$argument ;;
    --draft | --dev) finish=$argument ;;
    *) sed -n '2,3s/^# //p' scripts/build-wasm.sh >&2 && exit 2 ;;
  esac
done

# Shared memory needs a standard library built with atomics, which only -Zbuild-std gives.
thread_flags="-Ctarget-feature=+simd128,+atomics,+bulk-memory -Clink-arg=--shared-memory \
-Clink-arg=--max-memory=2147483648 -Clink-arg=--import-memory -Clink-arg=--export=__wasm_init_tls \
-Clink-arg=--export=__tls_size -Clink-arg=--export=__tls_align -Clink-arg=--export=__tls_base"

target_folder() { if [ "$1" = plain ]; then echo target/wasm; else echo target/wasm-threads; fi; }

compile() {
  local -x ELDG_WASM_VARIANT=$1 ELDG_WASM_TARGET_DIR=$(target_folder "$1")
  local cargo=(scripts/with-wasm.sh cargo rustc --locked --lib --target $wasm_target)
  [ $finish = --dev ] || cargo+=(--release)
  if [ "$1" = threads ]; then
    RUSTC_BOOTSTRAP=1 RUSTFLAGS=$thread_flags "${cargo[@]}" --features threads -Zbuild-std=std,panic_abort
  elif [ $finish = --draft ]; then
    "${cargo[@]}" -- -Ccodegen-units=8
  else
    "${cargo[@]}"
  fi
}

bind() {
  local out=www/pkg/$1 profile=release
  [ $finish != --dev ] || profile=debug
  rm -rf "$out"
  "$(bindgen_tool)/bin/eldg-bindgen" "$(target_folder "$1")/$wasm_target/$profile/eldg.wasm" "$out"
  # The threads' workers import the bindings by their folder.
  echo '{ "type": "module", "main": "eldg.js", "types": "eldg.d.ts", "sideEffects": ["./snippets/*"] }' >"$out/package.json"
  if [ $finish = --release ]; then
    # Functions sorted by name sit beside their likes, which makes the gzipped file 3% smaller.
    # wasm-opt's own optimisations take a minute, save only 1% more, and do not speed the solver up.
    wasm-opt --reorder-functions-by-name --strip-debug --strip-producers "$out/eldg_bg.wasm" -o "$out/eldg_bg.wasm"
    # Tells make that this build is fit to ship.
    touch "$out/.optimised"
  fi
}

# Side by side, since each spends much of its time on one core. A pipe lets Ctrl-C reach both, as `&` would not.
for_each_variant() {
  if [ $variant = both ]; then "$1" plain >&2 | "$1" threads; else "$1" $variant; fi
}

rm -f www/pkg/.optimised
if [ $variant = plain ]; then scripts/setup.sh plain; else scripts/setup.sh threads; fi
scripts/setup.sh node bindgen >&2 | for_each_variant compile
for_each_variant bind
