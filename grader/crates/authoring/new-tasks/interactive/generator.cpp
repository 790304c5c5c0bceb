// Usage: generator N SEED
#include <cstdlib>
#include <iostream>
#include <random>

int main(int argc, char** argv) {
  if (argc < 3) return 1;
  unsigned long long n = std::atoll(argv[1]);
  std::mt19937_64 random(std::atoll(argv[2]));
  std::cout << n << ' ' << 1 + random() % n << '\n';
}
