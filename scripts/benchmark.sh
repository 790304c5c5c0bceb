#!/usr/bin/env bash
# Measures the solver and the grader, and prints the tables of docs/performance.md.
# Usage: scripts/benchmark.sh [solver] [overhead] [shortcut] [growth] [contest] [practice]
#        [first-verdict] [neighbours]   (default: all)
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --workspace --quiet
exec cargo run --release --quiet --package benchmark -- "$@"
