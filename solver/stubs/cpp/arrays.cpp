// For int l[], int d[].
#include "run.h"

long long find_shortcut(int n, int *l, int *d, int c);

int main() {
  run([](int n, Ints &l, Ints &d, int c) { return find_shortcut(n, l.data(), d.data(), c); });
}
