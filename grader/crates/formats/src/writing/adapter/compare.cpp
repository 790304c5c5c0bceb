// Compares an output with the answer, as a checker in CMS's protocol.
//
// Usage: compare INPUT ANSWER OUTPUT [batch | outputonly] HOW
//   exact    the same bytes
//   lines    the same tokens on each line; blank lines at the end do not matter
//   tidy     as lines, but the output may also leave out all the blank lines of the answer
//   tokens [ignore_case] [exact_spacing] [absolute E] [relative E]
//            the same tokens on any lines; numbers may differ by either tolerance
#include <strings.h>

#include <algorithm>
#include <cctype>
#include <cfloat>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

struct Rules {
  bool ignore_case = false, exact_spacing = false;
  // Negative if there is none.
  double absolute = -1, relative = -1;
};

static std::string content_of(const char* path) {
  std::ifstream file(path);
  if (!file) exit(1);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// `text` with one space between the tokens of a line, and no blanks after the last token.
static std::string evened_out(const std::string& text, bool keeps_blank_lines) {
  std::string even;
  size_t newlines = 0;
  bool is_after_blank = false;
  for (char c : text) {
    if (is_blank(c)) {
      newlines += c == '\n';
      is_after_blank = true;
      continue;
    }
    if (!keeps_blank_lines) newlines = newlines > 0 && !even.empty();
    if (newlines == 0 && is_after_blank && !even.empty()) even += ' ';
    even.append(newlines, '\n') += c;
    newlines = 0;
    is_after_blank = false;
  }
  return even;
}

// The blanks at `at`, or else the token there. It moves `at` past them.
static std::string next_piece(const std::string& text, size_t& at, bool of_blanks) {
  size_t start = at;
  while (at < text.size() && is_blank(text[at]) == of_blanks) at++;
  return text.substr(start, at - start);
}

static bool read_decimal(const std::string& token, double& number) {
  char* end = nullptr;
  number = strtod(token.c_str(), &end);
  bool is_decimal = !token.empty() && token.find_first_not_of("0123456789+-.eE") == std::string::npos;
  return is_decimal && *end == 0 && std::isfinite(number);
}

static bool is_same_token(const std::string& expected, const std::string& got, const Rules& rules) {
  if (expected == got) return true;
  if (rules.ignore_case && expected.size() == got.size() && !strcasecmp(expected.c_str(), got.c_str())) return true;
  double a, b;
  if (!read_decimal(expected, a) || !read_decimal(got, b)) return false;
  double allowed = std::max(rules.absolute, rules.relative < 0 ? -1 : rules.relative * std::fabs(a));
  // Decimal numbers that are exactly the tolerance apart may be slightly further apart in binary.
  double slack = std::min(std::max(std::fabs(a), std::fabs(b)) * DBL_EPSILON, allowed / 100);
  return std::fabs(a - b) <= allowed + slack;
}

static bool has_same_tokens(const std::string& answer, const std::string& output, const Rules& rules) {
  for (size_t i = 0, j = 0; i < answer.size() || j < output.size();) {
    if (next_piece(answer, i, true) != next_piece(output, j, true) && rules.exact_spacing) return false;
    if (!is_same_token(next_piece(answer, i, false), next_piece(output, j, false), rules)) return false;
  }
  return true;
}

int main(int argc, char** argv) {
  // CMS says which kind of test it is, if the task takes both programs and output files.
  int first = 4;
  if (first < argc && (argv[first] == std::string("batch") || argv[first] == std::string("outputonly"))) first++;
  std::string how = first < argc ? argv[first] : "";
  if (how != "exact" && how != "lines" && how != "tidy" && how != "tokens") return 1;
  Rules rules;
  for (int i = first + 1; i < argc; i++) {
    std::string word = argv[i];
    rules.ignore_case |= word == "ignore_case";
    rules.exact_spacing |= word == "exact_spacing";
    if (word == "absolute" && i + 1 < argc) rules.absolute = atof(argv[i + 1]);
    if (word == "relative" && i + 1 < argc) rules.relative = atof(argv[i + 1]);
  }
  std::string answer = content_of(argv[2]), output = content_of(argv[3]);
  bool is_right = answer == output;
  if (!is_right && how == "tokens") is_right = has_same_tokens(answer, output, rules);
  if (!is_right && (how == "lines" || how == "tidy")) {
    output = evened_out(output, true);
    is_right = evened_out(answer, true) == output || (how == "tidy" && evened_out(answer, false) == output);
  }
  printf("%d\n", is_right);
  fputs(is_right ? "Output is correct\n" : "Output isn't correct\n", stderr);
  return 0;
}
