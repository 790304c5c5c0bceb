#!/bin/sh
# Usage: compile_kotlin.sh program COMPILER [FLAG...] SOURCE
#        compile_kotlin.sh function COMPILER [FLAG...] SOURCE STUB
#
# Builds out/program.jar, and names the class to run in out/main-class.
mode=$1
shift
for last in "$@"; do :; done

"$@" -d out/program.jar || exit
jar xf out/program.jar META-INF/MANIFEST.MF || exit
# A long value goes on in lines that start with a space.
tr -d '\r' <META-INF/MANIFEST.MF | awk '
  /^ / { if (in_main) printf "%s", substr($0, 2); next }
  { in_main = sub(/^Main-Class: /, ""); if (in_main) printf "%s", $0 }' >out/main-class

# The manifest names no class if the solution has a main too. The stub's is then the one to run.
if [ ! -s out/main-class ] && [ "$mode" = function ]; then
  jar tf out/program.jar | sed -n 's/\.class$//p' | tr '\n' '\0' |
    xargs -0 javap -J-XX:+UseSerialGC -J-XX:-UsePerfData -public -cp out/program.jar |
    awk -v from_stub="Compiled from \"${last##*/}\"" '
      /^Compiled from / { in_stub = $0 == from_stub }
      /^[a-z ]*class / { sub(/^[a-z ]*class /, ""); class = $1 }
      in_stub && / static .*void main\(java.lang.String/ { print class; exit }' >out/main-class
fi
if [ ! -s out/main-class ]; then
  echo "error: there must be exactly one main function"
  exit 1
fi
