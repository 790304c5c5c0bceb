// Reads numbers for the C and C++ stubs. All static, so no name clashes with the solution's.
#pragma once
#include <stdio.h>

static int read_number(void) {
  int ch, value = 0;
  do ch = getchar_unlocked();
  while (ch != EOF && (ch < '0' || ch > '9'));
  for (; ch >= '0' && ch <= '9'; ch = getchar_unlocked()) value = 10 * value + (ch - '0');
  return value;
}

static void read_numbers(int *values, int count) {
  for (int i = 0; i < count; i++) values[i] = read_number();
}
