// For vectors by const reference.
#include "run.h"

long long find_shortcut(int n, const Ints &l, const Ints &d, int c);

int main() {
  run(find_shortcut);
}
