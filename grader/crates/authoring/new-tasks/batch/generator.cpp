// Usage: generator N SEED. Prints an input, the same on every machine.
#include <cstdlib>
#include <iostream>
#include <random>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: generator N SEED\n";
    return 1;
  }
  const long long n = std::atoll(argv[1]);
  std::mt19937_64 random(std::atoll(argv[2]));
  std::cout << n << '\n';
  // Not uniform_int_distribution, whose results differ between libraries.
  for (long long i = 1; i <= n; i++) std::cout << random() % 1000000001 << (i < n ? ' ' : '\n');
}
