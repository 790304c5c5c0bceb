// Tries every number in turn, which takes too many guesses.
#include <iostream>
#include <string>

int main() {
  long long n;
  std::cin >> n;
  std::string reply;
  for (long long guess = 1; guess <= n && reply != "right"; guess++) {
    std::cout << guess << std::endl;
    if (!(std::cin >> reply)) break;
  }
}
