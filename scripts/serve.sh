#!/usr/bin/env bash
# Serves a draft of the site as soon as the one-thread solver is built, and builds the rest behind it.
set -euo pipefail
source "$(dirname "$0")/env.sh"

say() { printf '\nserve: %s\n' "$*" >&2; }

if make --silent --question www/pkg/.optimised; then
  make --silent build
  exec npm run serve
fi

say "step 1 of 3: building the solver. The first time, the page is one to three minutes away"
scripts/build-wasm.sh plain --draft
say "step 2 of 3: building the page, which takes a few seconds"
draft=$PWD/target/draft-site
vite build --mode draft --outDir "$draft" --logLevel error
rm -rf dist
cp -R "$draft" dist

finish() {
  local log=target/serve.log
  say "step 3 of 3: the page below works now, on one thread. Threads and dist/eldg.html follow in a few minutes"
  if nice make build >$log 2>&1; then
    say "everything is built. Reload the page to use threads"
  else
    tail -n 20 $log >&2
    say "the rest could not be built, so the page stays on one thread. The full messages are in $log"
  fi
  # A page that is already open may still ask for the draft's files.
  cp -Rn "$draft/." dist || true
}

# A pipe runs the two side by side, and lets Ctrl-C reach both, as `&` would not.
finish >&2 | npm run serve
