#!/bin/sh
# The interactor exits with 44 if it leaves the verdict to the checker, which reads its transcript.
here=$(dirname "$0")
"$here/interactor" "$@"
code=$?
[ "$code" = 44 ] || exit "$code"
exec "$here/checker" "$@" <"$3/transcript"
