// Reads the input, calls find_shortcut and prints its result.
#include <stdlib.h>

#include "reader.h"

long long find_shortcut(int n, int *l, int *d, int c);

int main(void) {
  int n = read_number();
  int c = read_number();
  int *l = calloc(n, sizeof *l), *d = calloc(n, sizeof *d);
  if (!l || !d) abort();
  read_numbers(l, n - 1);
  read_numbers(d, n);
  printf("%lld\n", find_shortcut(n, l, d, c));
  return 0;
}
