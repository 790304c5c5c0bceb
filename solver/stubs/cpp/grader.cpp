// The IOI's form. The return type is no part of the symbol, so int64_t links as well.
#include <utility>

#include "run.h"

long long find_shortcut(int n, Ints l, Ints d, int c);

int main() {
  run([](int n, Ints &l, Ints &d, int c) {
    return find_shortcut(n, std::move(l), std::move(d), c);
  });
}
