#!/usr/bin/env bash
# Packs package/ and the one-thread wasm build into target/npm/eldg-VERSION.tgz.
set -euo pipefail
source "$(dirname "$0")/env.sh"

stage=target/npm/eldg
rm -rf target/npm
mkdir -p $stage/wasm
cp package/* LICENSE-* $stage
cp www/pkg/plain/{eldg.js,eldg.d.ts,eldg_bg.wasm} $stage/wasm
tsc --project $stage
# The bindings' own types name what only the page uses.
rm $stage/{index.ts,types.ts,types.js,tsconfig.json,wasm/eldg.d.ts}

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
(cd $stage && npm pkg set version="$version" && npm pack --silent --pack-destination .. >/dev/null)
echo "wrote target/npm/eldg-$version.tgz"
