#!/usr/bin/env bash
# Installs the last commit both ways, with cargo and from a release archive. Then, with no checkout
# left and no Rust on the PATH, each must write the Shortcut task and score a solution on it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$root" checkout
cp checkout/solver/submissions/full/linear.cpp sol.cpp

# A cargo home of its own, so that cargo's copy of the checkout can go too.
cargo_home=${CARGO_HOME:-$HOME/.cargo}
mkdir cargo-home
for shared in registry config.toml; do
  if [[ -e $cargo_home/$shared ]]; then ln -s "$cargo_home/$shared" cargo-home/; fi
done
# The archive below tests the optimised build, so this one may be the quick kind.
CARGO_HOME=$work/cargo-home cargo install --quiet --locked --debug --target-dir build \
  --root by-cargo --git "file://$work/checkout" grader solver

mkdir by-archive
tar -C by-archive --strip-components=1 -xzf "$(CARGO_TERM_QUIET=true checkout/scripts/release.sh dist)"
test -s by-archive/share/man/man1/grader.1
test -s by-archive/share/bash-completion/completions/grader
rm -rf checkout cargo-home build

mkdir tools
for tool in g++ as ld objcopy; do ln -s "$(command -v "$tool")" tools/; done
for route in by-cargo by-archive; do
  grader=(env -i "HOME=$work/$route" "PATH=$work/tools" "$work/$route/bin/grader")
  "${grader[@]}" init shortcut "$route/task"
  # A long limit, since this tests the installation and not the machine's speed.
  "${grader[@]}" run sol.cpp --task "$route/task" --time-limit 20s | grep -F '9/14/8/7/33/22/4/3 = 100'
done
echo "Both ways of installing work."
