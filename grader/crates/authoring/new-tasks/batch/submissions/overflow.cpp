#include <iostream>

int main() {
  int n;
  std::cin >> n;
  unsigned sum = 0;  // Too small for five large numbers.
  for (int value; n-- > 0 && std::cin >> value;) sum += value;
  std::cout << sum << '\n';
}
