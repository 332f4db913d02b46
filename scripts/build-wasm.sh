#!/usr/bin/env bash
# Builds the solver for the browser into www/pkg: scripts/build-wasm.sh [plain|threads] [--dev]
# With neither name it builds both. --dev builds sooner and runs slower.
set -euo pipefail
source "$(dirname "$0")/env.sh"

variant=both
profile=--release
for argument; do
  case $argument in
    plain | threads) variant=$argument ;;
    --dev) profile=--dev ;;
    *) sed -n '2,3s/^# //p' scripts/build-wasm.sh >&2 && exit 2 ;;
  esac
done

# Shared memory needs a standard library built with atomics, which only -Zbuild-std gives.
thread_flags="-Ctarget-feature=+simd128,+atomics,+bulk-memory -Clink-arg=--shared-memory \
-Clink-arg=--max-memory=2147483648 -Clink-arg=--import-memory -Clink-arg=--export=__wasm_init_tls \
-Clink-arg=--export=__tls_size -Clink-arg=--export=__tls_align -Clink-arg=--export=__tls_base"

build() {
  local out=www/pkg/$1
  local pack=(scripts/with-wasm.sh wasm-pack --log-level warn build "$profile" --target web --mode no-install
    --out-dir "$out")
  rm -rf "$out"
  if [ "$1" = threads ]; then
    ELDG_WASM_TARGET_DIR=target/wasm-threads RUSTC_BOOTSTRAP=1 RUSTFLAGS=$thread_flags \
      "${pack[@]}" -- --features threads -Zbuild-std=std,panic_abort
  else
    "${pack[@]}"
  fi
  if [ $profile = --release ]; then
    # Functions sorted by name sit beside their likes, which makes the gzipped file 3% smaller.
    wasm-opt -O2 --debuginfo "$out/eldg_bg.wasm" -o "$out/eldg_bg.wasm"
    wasm-opt --reorder-functions-by-name --strip-debug --strip-producers "$out/eldg_bg.wasm" -o "$out/eldg_bg.wasm"
  fi
}

# Side by side, since each spends most of its time on one core. A pipe lets Ctrl-C reach both, as `&` would not.
rm -f www/pkg/.optimised
case $variant in
  both) build plain >&2 | build threads ;;
  *) build $variant ;;
esac
# Tells make that both builds are fit to ship.
if [ $variant$profile = both--release ]; then touch www/pkg/.optimised; fi
