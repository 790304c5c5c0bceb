#!/bin/sh
set -e
g++ -std=gnu++20 -O2 -o interactor first/interactor.cpp
g++ -std=gnu++20 -O2 -o checker then/checker.cpp
