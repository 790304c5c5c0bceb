#!/usr/bin/env bash
# Tries the release archive on machines that only a virtual one can imitate. Times mean nothing there.
# Usage: scripts/virtual-machines.sh [no-landlock] [9p] [aarch64]   (all three by default)
# It needs root, Debian's packages mmdebstrap, qemu-system-x86, qemu-system-arm, cpio, kmod and
# e2fsprogs, and for aarch64 what scripts/release.sh needs. It works in target/vm.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
cd "$root"
(($#)) || set -- no-landlock 9p aarch64

# Unpacks a Debian with a kernel into $work/system, and makes a disk and an initramfs of it.
make_system() {
  local suite=$1 debian_arch=$2 compiler=$3 system=$work/system start=$work/start
  local packages=base-files,bash,busybox-static,coreutils,dash,debianutils,findutils,grep,libc-bin,mawk
  packages+=,mount,procps,python3,sed,util-linux,$compiler,linux-image-$debian_arch
  rm -rf "$system" "$start"
  mmdebstrap --quiet --variant=extract --arch="$debian_arch" --include="$packages" \
    "$suite" "$system" "${DEBIAN_MIRROR:-http://deb.debian.org/debian}"
  # No package's own script has run, so these links are missing.
  ln -sf mawk "$system/usr/bin/awk"
  for tool in gcc g++; do
    [[ -L $system/usr/bin/$tool ]] || ln -s "$tool${compiler#g++}" "$system/usr/bin/$tool"
  done
  mkdir -p "$start"/{bin,dev,disk} "$system"/{mnt/c,usr/local}
  cp "$system/bin/busybox" "$start/bin/"
  local kernel module
  kernel=$(ls "$system/lib/modules")
  depmod -b "$system" "$kernel"
  {
    echo '#!/bin/busybox sh'
    modprobe -d "$system" -S "$kernel" --show-depends -a virtio_pci virtio_blk crc32c_generic ext4 \
      9pnet_virtio 9p | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
      while read -r module; do
        cp "$module" "$start/"
        echo "busybox insmod /$(basename "$module")"
      done
    echo 'busybox mount -t devtmpfs dev /dev'
    echo 'until busybox mount -t ext4 /dev/vda /disk; do busybox sleep 1; done'
    echo 'busybox mount -t 9p -o trans=virtio,cache=none,msize=262144 shared /disk/mnt/c'
    echo 'busybox mount --move /dev /disk/dev'
    echo 'exec busybox switch_root /disk /bin/sh /mnt/c/init'
  } >"$start/init"
  chmod +x "$start/init"
  (cd "$start" && find . | cpio --quiet -o -H newc) >"$work/initramfs"
  cp "$system/boot/vmlinuz-$kernel" "$work/kernel"
  mke2fs -q -t ext4 -d "$system" "$work/disk" 6G
  rm -rf "$system" "$start"
}

# Puts the archive, a checkout as Git for Windows makes it, and the jobs to do into $shared.
# The jobs are done in the guest's folder $1, and then the commands in $2.
share() {
  local archive
  archive=$(scripts/release.sh "$work" "$arch")
  cp "$archive" "$shared/archive.tar.gz"
  git -c core.autocrlf=true -c core.symlinks=false clone --quiet "$root" "$shared/checkout"
  # Many small files are slow to copy over 9p.
  tar -C "$shared" -cf "$shared/checkout.tar" checkout
  cp scripts/try-machine.sh "$shared/"
  cat >"$shared/jobs" <<END
set -ex
uname -srm
busybox tar -C /usr/local --strip-components=1 -xzf /mnt/c/archive.tar.gz
export GRADER_TIME_FACTOR=30 GRADER_CACHE=$1/cache
/mnt/c/try-machine.sh $1/jobs-done
[ -d $1/checkout ] || busybox tar -C $1 -xf /mnt/c/checkout.tar
cd $1/checkout
grader doctor 2>&1 | cat
grader >/tmp/main.log 2>&1 || cat /tmp/main.log
grep -F '9/14/8/7/33/22/4/3 = 100' /tmp/main.log
$2
touch /mnt/c/passed
END
  cat >"$shared/init" <<'END'
export PATH=/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin HOME=/root
mount -t proc proc /proc
mount -t sysfs sys /sys
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin && ln -s fd/1 /dev/stdout && ln -s fd/2 /dev/stderr
busybox ip link set lo up
sh /mnt/c/jobs
busybox poweroff -f
END
}

# Builds the tests for aarch64, and prints the commands that run those of the sandbox in the guest.
sandbox_tests() {
  local target=aarch64-unknown-linux-gnu tests
  tests=$(CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    cargo test --locked --no-run --target $target --test cli 2>&1 | sed -n 's/^ *Executable.*(\(.*\))$/\1/p')
  cp "$tests" "$shared/tests"
  cp "target/$target/debug/grader" "$shared/"
  # The tests know the grader by its path on this machine, and set their own limits.
  echo "install -D /mnt/c/grader '$root/target/$target/debug/grader' && cp /mnt/c/tests /tmp/"
  echo "mkdir -p '$root/target/$target/tmp' && unset GRADER_TIME_FACTOR"
  echo "/tmp/tests isolation:: cheating:: lifetime:: limits::"
}

for machine in "$@"; do
  work=$root/target/vm/$machine shared=$root/target/vm/$machine/shared
  rm -rf "$shared"
  mkdir -p "$shared"
  arch=x86_64 qemu=(-cpu qemu64) console=ttyS0
  case $machine in
  no-landlock) # Linux 5.10 with GCC 9.
    [[ -e $work/disk ]] || make_system bullseye amd64 g++-9
    share /root "grep -F 'warning: no Landlock' /tmp/main.log
      grader --require-sandbox 2>&1 | grep -F 'this kernel has no Landlock'"
    ;;
  9p)
    [[ -e $work/disk ]] || make_system bookworm amd64 g++
    share /mnt/c "grader doctor --require-sandbox 2>&1 | grep -F 'on a 9p mount'"
    ;;
  aarch64)
    arch=aarch64 qemu=(-machine virt -cpu cortex-a72) console=ttyAMA0
    [[ -e $work/disk ]] || make_system bookworm arm64 g++
    share /root "$(sandbox_tests)"
    ;;
  *) echo "there is no machine called $machine" >&2 && exit 2 ;;
  esac
  "qemu-system-$arch" "${qemu[@]}" -smp 2 -m 4G -nographic -no-reboot -nic none \
    -kernel "$work/kernel" -initrd "$work/initramfs" -append "console=$console quiet panic=-1" \
    -drive "file=$work/disk,format=raw,if=virtio,snapshot=on" \
    -virtfs "local,path=$shared,mount_tag=shared,security_model=none" </dev/null
  [[ -e $shared/passed ]] || { echo "$machine: FAILED" >&2 && exit 1; }
  echo "$machine: passed"
done
