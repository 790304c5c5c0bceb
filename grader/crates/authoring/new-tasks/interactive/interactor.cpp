// Usage: interactor INPUT ANSWER FEEDBACK_FOLDER, with the solution on the standard streams.
#include <fstream>
#include <iostream>
#include <string>

constexpr int ACCEPT = 42, REJECT = 43, MOST_GUESSES = 30;

int main(int argc, char** argv) {
  if (argc < 4) return 1;
  long long n, hidden, guess;
  if (!(std::ifstream(argv[1]) >> n >> hidden)) return 1;
  std::ofstream message(std::string(argv[3]) + "judgemessage.txt");

  // std::endl flushes. Without that, each side would wait for the other.
  std::cout << n << std::endl;
  for (int count = 1; count <= MOST_GUESSES; count++) {
    if (!(std::cin >> guess) || guess < 1 || guess > n) {
      message << "guess " << count << " is not a number from 1 to " << n;
      return REJECT;
    }
    if (guess == hidden) {
      std::cout << "right" << std::endl;
      return ACCEPT;
    }
    std::cout << (hidden > guess ? "higher" : "lower") << std::endl;
  }
  message << "not found in " << MOST_GUESSES << " guesses";
  return REJECT;
}
