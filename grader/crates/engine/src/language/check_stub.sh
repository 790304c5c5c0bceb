#!/bin/sh
# Usage: check_stub.sh LANGUAGE NAME STUB SOURCE COMPILER [FLAG...]
#
# Fails if STUB is broken. SOURCE, the solution, is empty here, so the errors that its lack can cause
# do not count.
language=$1 name=$2 stub=$3 source=$4
shift 4

# Fails if a line of its input matches the first pattern and not the second, and prints those lines.
no_errors() {
  ! grep -E -- "$1" | grep -E -v -- "$2"
}

case $language in
c)
  "$@" -M -MF included.txt "$stub" || exit
  # Nothing more can be told of a stub that includes the solution.
  tr ' ' '\n' <included.txt | grep -q -x -F -e "$source" -e "./$source" && exit 0
  "$@" -O0 -w -c "$stub" -o stub.o &&
    "$1" -r -nostdlib -Wl,--require-defined=main stub.o -o /dev/null
  ;;
rust)
  "$@" --crate-type=rlib --crate-name="$name" "$source" || exit
  excused="aborting due|\`(crate::|self::)?$name(::[^\`]*)?\`|E028[234]"
  if grep -q -E "$name::(\*|\{[^}]*\*)|include!|macro_use|#\[path" "$stub"; then
    excused="$excused|cannot find|failed to resolve|unresolved import|E0599|E0601"
  fi
  "$@" --error-format=short --emit=mir --extern "$name=lib$name.rlib" "$stub" 2>&1 |
    no_errors '(^|: )error' "$excused"
  ;;
pascal)
  grep -q -i -E "\{\\\$i(nclude)? +'?$name\.pas" "$stub" ||
    echo "unit $name; interface implementation end." >"$source"
  # After an unknown name, only a missing file or a syntax error on another line is sure.
  "$@" -l- -v0ew -Se1000 -s "$stub" 2>&1 | awk -F '[(,]' '
    /Identifier not found/ { unknown[$1, $2] = 1; any = 1; next }
    /Compilation aborted|errors compiling|returned an error/ { next }
    /Can.t find unit|Cannot open/ || /(Error|Fatal):/ && !any ||
      /Fatal: Syntax error/ && !(($1, $2) in unknown) { print; broken = 1 }
    END { exit broken }'
  ;;
go)
  "$@" -gcflags=-e -o /dev/null "$stub" 2>&1 |
    no_errors '\.go:[0-9]+|main is undeclared' 'undefined: [A-Za-z0-9_]+$|not used'
  ;;
kotlin)
  "$@" "$stub" -d stub.jar 2>&1 |
    no_errors 'error: (expecting|unexpected|unclosed|[Ss]yntax error)' '^$'
  ;;
csharp)
  # The row has checked the syntax. Of the rest, only the `using System...` lines at the top are sure
  # not to depend on the solution.
  sed -n -E 's|//.*||; /^\s*$/d; /^\s*using /!q; s|/\*.*||; p' "$stub" |
    grep -o -E 'using System[A-Za-z0-9_.]*;' >stub.usings.cs
  # Mono reads /proc/self/maps, which only the first process of a command may do.
  exec "$@" -target:library -out:usings.dll stub.usings.cs
  ;;
esac
