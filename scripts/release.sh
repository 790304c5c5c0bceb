#!/usr/bin/env bash
# Builds the release archive into DIR (default: target/dist), and prints its path.
# The programs are linked statically, so that they run on any Linux of their architecture.
# Usage: scripts/release.sh [DIR [ARCH]]   (ARCH is x86_64 or aarch64; this machine's by default)
# For another ARCH it needs `rustup target add ARCH-unknown-linux-gnu`, and Debian's packages
# gcc-ARCH-linux-gnu and qemu-user.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
dist=$(realpath -m "${1:-$root/target/dist}")
cd "$root"

arch=${2:-$(uname -m)}
target=$(rustc --version --verbose | sed -n 's/^host: //p')
emulator=()
if [[ $arch != "$(uname -m)" ]]; then
  target=$arch-unknown-linux-gnu emulator=("qemu-$arch")
  export "CARGO_TARGET_${arch^^}_UNKNOWN_LINUX_GNU_LINKER=$arch-linux-gnu-gcc"
fi
build=$root/target/static
# With --target the flags reach only the programs, not the macros, which cannot be static.
flags=(-Ctarget-feature=+crt-static -Crelocation-model=static)
flags+=("--remap-path-prefix=$HOME=~" "--remap-path-prefix=$root=.")
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
  cargo build --release --locked --target "$target" --target-dir "$build" -p grader -p solver
programs=$build/$target/release
grader=("${emulator[@]}" "$programs/grader")

name=$("${grader[@]}" --version | tr ' ' -)-$arch-linux
mkdir -p "$dist"
staging=$(mktemp -d -p "$dist")
trap 'rm -rf "$staging"' EXIT
top=$staging/$name
install -D -t "$top/bin" "$programs/grader" "$programs/solver"
install -D -m 644 -t "$top/share/doc/grader" README.md LICENSE
install -D -m 644 -t "$top/share/doc/grader/docs" docs/*
"${grader[@]}" man "$top/share/man/man1"
for place in bash:bash-completion/completions/grader zsh:zsh/site-functions/_grader \
  fish:fish/vendor_completions.d/grader.fish; do
  "${grader[@]}" completions "${place%%:*}" | install -D -m 644 /dev/stdin "$top/share/${place#*:}"
done

tar -C "$staging" --owner=0 --group=0 --sort=name -czf "$staging/archive" "$name"
mv "$staging/archive" "$dist/$name.tar.gz"
echo "$dist/$name.tar.gz"
