#!/bin/sh
# Usage: compile_python2.sh PYTHON SOURCE ENTRY
#
# Checks the syntax, and copies the files unchanged into out/, with ENTRY as __main__.py.
set -e
"$1" -E -s -m py_compile "$2"
find . -mindepth 1 -maxdepth 1 ! -name out ! -name compile_python2.sh -exec cp -r {} out/ ';'
cp "$3" out/__main__.py
