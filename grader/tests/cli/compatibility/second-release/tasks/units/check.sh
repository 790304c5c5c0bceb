#!/bin/sh
read -r output
read -r answer < "$2"
[ "$output" = "$answer" ] && exit 42
exit 43
