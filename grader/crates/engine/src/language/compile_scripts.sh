#!/bin/bash
# Usage: compile_scripts.sh SOURCE
#
# Runs the script `build` if there is one, and copies all the files to out/. The program is the file
# `run`, or else SOURCE.
set -euo pipefail

# No script starts with the line ends of Windows.
for script in build run "$1" ./*.sh; do
  if [[ -f $script && $(head -c 256 "$script" | tr -d '\0' | head -n 1) == *$'\r' ]]; then
    sed 's/\r$//' "$script" >.unix && cat .unix >"$script" && rm .unix
  fi
done

if [[ -f build ]]; then
  # The sandbox lets no program change a mode, and all that is in out/ becomes executable anyway.
  mkdir .commands
  cp /bin/true .commands/chmod
  read -r -a shell <<<"$(sed -n '1s/^#!//p' build)"
  PATH="$PWD/.commands:$PATH" "${shell[@]:-bash}" build
fi
program=run
if [[ ! -f run ]]; then
  [[ $1 != build ]] || { echo "error: \`build\` left no file \`run\`" && exit 1; }
  program=$1
fi
find . -mindepth 1 -maxdepth 1 ! -name out ! -name run ! -name .commands -exec cp -r {} out/ ';'
if [[ $(head -c 2 "$program") == '#!' ]]; then
  read -r interpreter _ <<<"$(sed -n '1s/^#!//p' "$program")"
  [[ -x $interpreter ]] || { echo "error: there is no interpreter $interpreter" && exit 1; }
fi
case $(head -c 2 "$program") in
'#!' | $'\x7fE') ;;
*) echo '#!/bin/bash' >out/run ;;
esac
cat "$program" >>out/run
