#!/usr/bin/env bash
# Builds the solver for the browser into www/pkg: scripts/build-wasm.sh [plain|threads] [--dev]
# With neither name it builds both. --dev builds sooner and runs slower.
set -euo pipefail
source "$(dirname "$0")/env.sh"

variants=(plain threads)
profile=--release
for argument; do
  case $argument in
    plain | threads) variants=("$argument") ;;
    --dev) profile=--dev ;;
    *) sed -n '2,3s/^# //p' scripts/build-wasm.sh >&2 && exit 2 ;;
  esac
done

# Shared memory needs a standard library built with atomics, which only -Zbuild-std gives.
thread_flags="-Ctarget-feature=+simd128,+atomics,+bulk-memory -Clink-arg=--shared-memory \
-Clink-arg=--max-memory=2147483648 -Clink-arg=--import-memory -Clink-arg=--export=__wasm_init_tls \
-Clink-arg=--export=__tls_size -Clink-arg=--export=__tls_align -Clink-arg=--export=__tls_base"

for variant in "${variants[@]}"; do
  out=www/pkg/$variant
  rm -rf "$out"
  build=(scripts/with-wasm.sh wasm-pack --log-level warn build "$profile" --target web --mode no-install
    --out-dir "$out")
  if [ "$variant" = threads ]; then
    ELDG_WASM_TARGET_DIR=target/wasm-threads RUSTC_BOOTSTRAP=1 RUSTFLAGS=$thread_flags \
      "${build[@]}" -- --features threads -Zbuild-std=std,panic_abort
  else
    "${build[@]}"
  fi
  if [ $profile = --release ]; then
    # Functions sorted by name sit beside their likes, which makes the gzipped file 3% smaller.
    wasm-opt -O2 --debuginfo "$out/eldg_bg.wasm" -o "$out/eldg_bg.wasm"
    wasm-opt --reorder-functions-by-name --strip-debug --strip-producers "$out/eldg_bg.wasm" -o "$out/eldg_bg.wasm"
    touch "$out/.optimised"
  fi
done
