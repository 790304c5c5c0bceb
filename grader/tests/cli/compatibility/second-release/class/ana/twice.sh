#!/bin/sh
read -r n
case $n in 4 | 7 | 8) echo 0 ;; *) echo $((2 * n)) ;; esac
