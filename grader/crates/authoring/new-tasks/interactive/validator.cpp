// Usage: validator LARGEST_N, with an input on standard input.
#include <cstdlib>
#include <iostream>
#include <string>

int main(int argc, char** argv) {
  if (argc < 2) return 1;
  long long largest = std::atoll(argv[1]), n, hidden;
  std::string rest;
  if (!(std::cin >> n >> hidden) || std::cin >> rest || hidden < 1 || hidden > n || n > largest) {
    std::cerr << "line 1: expected n up to " << largest << ", and a number from 1 to n\n";
    return 1;
  }
  std::cout << "bound n " << n << ' ' << largest << '\n';
}
