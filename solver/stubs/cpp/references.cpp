// For vectors by reference.
#include "run.h"

long long find_shortcut(int n, Ints &l, Ints &d, int c);

int main() {
  run(find_shortcut);
}
