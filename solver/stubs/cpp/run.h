// What the C++ stubs share. They differ only in how they hand over the two arrays.
#pragma once
#include <vector>

#include "reader.h"

using Ints = std::vector<int>;

// Reads the input, and prints what solve(n, l, d, c) returns.
template <class Solve>
static void run(Solve solve) {
  int n = read_number();
  int c = read_number();
  Ints l(n - 1), d(n);
  read_numbers(l.data(), n - 1);
  read_numbers(d.data(), n);
  printf("%lld\n", solve(n, l, d, c));
}
