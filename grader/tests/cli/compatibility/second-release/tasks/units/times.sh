#!/bin/sh
sum=0
while read -r _ score; do sum=$((sum + score)); done
echo AC $(($1 * sum))
