// Halves the range with each guess.
#include <iostream>
#include <string>

int main() {
  long long low = 1, high;
  std::cin >> high;
  for (std::string reply; reply != "right";) {
    long long middle = (low + high) / 2;
    std::cout << middle << std::endl;
    if (!(std::cin >> reply)) break;
    if (reply == "higher") low = middle + 1;
    if (reply == "lower") high = middle - 1;
  }
}
