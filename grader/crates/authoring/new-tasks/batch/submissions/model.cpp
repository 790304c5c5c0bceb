#include <iostream>

int main() {
  int n;
  std::cin >> n;
  long long sum = 0;
  for (int value; n-- > 0 && std::cin >> value;) sum += value;
  std::cout << sum << '\n';
}
