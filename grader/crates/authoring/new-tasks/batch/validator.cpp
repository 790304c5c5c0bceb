// Usage: validator MAX_N < input. Exits with 0 if the input is valid, and otherwise says why not.
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>

static void require(bool holds, const std::string& rule) {
  if (holds) return;
  std::cerr << rule << '\n';
  std::exit(1);
}

static std::istringstream next_line() {
  std::string line;
  std::getline(std::cin, line);
  return std::istringstream(line);
}

int main(int argc, char** argv) {
  require(argc == 2, "usage: validator MAX_N");
  const long long max_n = std::atoll(argv[1]);
  long long n = 0, value = 0;

  auto first = next_line();
  require(first >> n && first.eof() && 1 <= n && n <= max_n,
          "line 1: expected n, from 1 to " + std::to_string(max_n));
  auto second = next_line();
  for (long long i = 1; i <= n; i++)
    require(second >> value && 0 <= value && value <= 1000000000,
            "line 2: expected number " + std::to_string(i) + ", from 0 to 1000000000");
  require(second.eof(), "line 2: more than n numbers");
  require(std::cin.peek() == EOF, "line 3: the input should have ended");

  // Lets `grader verify` tell whether some test of the subtask reaches the bound.
  std::cout << "bound n " << n << ' ' << max_n << '\n';
}
