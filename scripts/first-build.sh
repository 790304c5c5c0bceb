#!/usr/bin/env bash
# Times the README's two commands in clean clones of two commits, and prints the table of
# docs/performance.md. Downloading the crates is not counted.
# Usage: scripts/first-build.sh OLD [NEW]   (NEW is HEAD by default)
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
old=${1:?usage: scripts/first-build.sh OLD [NEW]}
new=${2:-HEAD}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR

# Prints how many seconds a command took. If it fails, the end of its output is shown too.
seconds() {
  local start=$SECONDS
  "$@" >"$work/log" 2>&1 || tail -n 20 "$work/log" >&2
  echo $((SECONDS - start))
}

declare -A run test
for side in old new; do
  git clone --quiet --no-checkout "$root" "$work/$side"
  cd "$work/$side"
  git checkout --quiet --detach "$(git -C "$root" rev-parse "${!side}")"
  cargo fetch --quiet --locked
  export GRADER_CACHE=$work/$side-cache
  run[$side]=$(seconds cargo run --release)
  echo "${!side}: $(grep '^Score' "$work/log")" >&2
  test[$side]=$(seconds cargo test --no-fail-fast)
  echo "${!side}: ${run[$side]} s and ${test[$side]} s" >&2
done

row() {
  awk -v what="$1" -v old="$2" -v new="$3" \
    'BEGIN { printf "| %s | %d s | %d s | %.2f |\n", what, old, new, new / old }'
}
echo "| Command | $old | $new | Ratio |"
echo "|---|---|---|---|"
row "cargo run --release" "${run[old]}" "${run[new]}"
row "cargo test" "${test[old]}" "${test[new]}"
row both $((run[old] + test[old])) $((run[new] + test[new]))
