#!/usr/bin/env bash
# Builds the release archive into DIR (default: target/dist), and prints its path.
# The programs are linked statically, so that they run on any Linux of this architecture.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
dist=$(realpath -m "${1:-$root/target/dist}")
cd "$root"

host=$(rustc --version --verbose | sed -n 's/^host: //p')
build=$root/target/static
# With --target the flags reach only the programs, not the macros, which cannot be static.
flags=(-Ctarget-feature=+crt-static -Crelocation-model=static)
flags+=("--remap-path-prefix=$HOME=~" "--remap-path-prefix=$root=.")
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
  cargo build --release --locked --target "$host" --target-dir "$build" -p grader -p solver
programs=$build/$host/release

name=$("$programs/grader" --version | tr ' ' -)-$(uname -m)-linux
mkdir -p "$dist"
staging=$(mktemp -d -p "$dist")
trap 'rm -rf "$staging"' EXIT
top=$staging/$name
install -D -t "$top/bin" "$programs/grader" "$programs/solver"
install -D -m 644 -t "$top/share/doc/grader" README.md LICENSE
install -D -m 644 -t "$top/share/doc/grader/docs" docs/*
"$top/bin/grader" man "$top/share/man/man1"
for place in bash:bash-completion/completions/grader zsh:zsh/site-functions/_grader \
  fish:fish/vendor_completions.d/grader.fish; do
  "$top/bin/grader" completions "${place%%:*}" | install -D -m 644 /dev/stdin "$top/share/${place#*:}"
done

tar -C "$staging" --owner=0 --group=0 --sort=name -czf "$staging/archive" "$name"
mv "$staging/archive" "$dist/$name.tar.gz"
echo "$dist/$name.tar.gz"
