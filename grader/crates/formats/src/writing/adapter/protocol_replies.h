// Reads what a checker or an interactor has replied, in each of the three protocols.
//
// The rules are those of the grader that exported this package, whose tests hold both to one table.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace adapter {

constexpr int ACCEPTED = 42, REJECTED = 43;
constexpr double NO_SCALE = -1;

// What the reader of the original's protocol must know.
struct Reading {
  // The original's score that stands for a perfect output.
  double scale = NO_SCALE;
  // Whether a score from a Kattis validator is passed on as it is. Even 0 then counts as passing.
  bool keeps_score = false;
  std::vector<int> rejection_codes;
  // For testlib: the lines by which runtimes report a crash, each as its start and a phrase in it.
  std::vector<std::pair<std::string, std::string>> crash_reports;
  // For CMS: the lines that announce a verdict, in lower case and without spaces.
  std::vector<std::string> verdicts;
};

struct Reply {
  int code = 0;
  std::string printed, log;
  // The scores in the feedback folder, by the names of their files.
  std::map<std::string, std::string> files;
};

struct Verdict {
  // How the original itself has failed. If this is not empty, the rest means nothing.
  std::string fault;
  // From 0 to 1.
  double outcome = 0;
  bool has_score = false;
  double score = 0;
};

inline Verdict fault(const std::string& how) {
  Verdict verdict;
  verdict.fault = how;
  return verdict;
}

inline Verdict judged(double outcome) {
  Verdict verdict;
  verdict.outcome = outcome;
  return verdict;
}

inline bool starts_with(const std::string& text, const std::string& start) { return text.rfind(start, 0) == 0; }
inline bool contains(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

template <class T>
bool is_among(const T& one, const std::vector<T>& all) {
  return std::find(all.begin(), all.end(), one) != all.end();
}

inline std::string trim_end(const std::string& text) { return text.substr(0, text.find_last_not_of(" \t\r\n\v\f") + 1); }
inline std::string up_to(char end, const std::string& text) { return text.substr(0, text.find(end)); }

inline std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(trim_end(line));
  return lines;
}

// NaN unless the whole text is a decimal number.
inline double number_in(const std::string& text) {
  std::string word = trim_end(text);
  char* end = nullptr;
  double number = strtod(word.c_str(), &end);
  return word.empty() || *end || word.find_first_of("xX") != std::string::npos ? NAN : number;
}

inline Verdict scored(const std::string& text, double scale) {
  double score = number_in(text);
  // A test that is worth nothing has no scale.
  if (scale == 0 && score >= 0) return judged(1);
  return 0 <= score && score <= scale ? judged(score / scale) : fault("gave the score `" + text + "`");
}

inline Verdict from_cms(const Reply& reply, const Reading& reading) {
  if (reply.code != 0) return fault("failed");
  const std::string failure = "judgefailure;contactstaff!";
  for (const std::string& line : lines_of(reply.log)) {
    std::string words;
    for (unsigned char c : line) {
      if (!isspace(c)) words += static_cast<char>(tolower(c));
    }
    bool ends_in_failure = words.size() >= failure.size() && words.substr(words.size() - failure.size()) == failure;
    if (starts_with(words, "judgefail") || ends_in_failure) return fault("reported its own failure");
    // What follows a verdict may quote the contestant.
    if (starts_with(words, "translate:") || is_among(words, reading.verdicts)) break;
  }
  return scored(up_to('\n', reply.printed), 1);
}

// What a line of a testlib checker's log says.
struct Announced {
  enum { Nothing, Rejection, Other } kind;
  bool agrees_with_code;
  Verdict verdict;
};

inline Announced announcement(const std::string& line, int code, const Reading& reading) {
  const std::string partial = "partially correct (", points = "points ", words = line + " ";
  auto scale_or = [&](double usual) { return reading.scale == NO_SCALE ? usual : reading.scale; };
  if (starts_with(line, partial)) {
    std::string count = up_to(')', line.substr(partial.size()));
    // The code is n, or 50 + n in a build with -DTESTSYS, cut to one byte.
    double n = number_in(count);
    bool agrees = std::fmod(n, 256) == code || (0 <= n && n < 256 && std::fmod(n + 50, 256) == code);
    return {Announced::Other, agrees, scored(count, scale_or(100))};
  }
  if (starts_with(line, points) && !std::isnan(number_in(up_to(' ', line.substr(points.size()))))) {
    return {Announced::Other, code == 7, scored(up_to(' ', line.substr(points.size())), scale_or(1))};
  }
  if (starts_with(words, "ok ")) return {Announced::Other, code == 0, judged(1)};
  if (starts_with(words, "FAIL ")) return {Announced::Other, code == 3, fault("reported its own failure")};
  for (const char* start : {"wrong answer ", "wrong output ", "unexpected eof "}) {
    if (starts_with(words, start)) return {Announced::Rejection, is_among(code, reading.rejection_codes), judged(0)};
  }
  // A score may follow a log that did not end its line.
  size_t column = line.find(code == 7 && contains(line, points) ? points : partial);
  if (column == 0 || column == std::string::npos) return {Announced::Nothing, false, judged(0)};
  return announcement(line.substr(column), code, reading);
}

inline Verdict from_testlib(const Reply& reply, const Reading& reading) {
  bool has_announced = false, has_crashed = false;
  Verdict verdict = fault("said one thing, and exited with the code of another");
  for (const std::string& line : lines_of(reply.log)) {
    Announced announced = announcement(line, reply.code, reading);
    // A rejection may go on to quote an output that looks like a partial score with the same code.
    if (announced.agrees_with_code && announced.kind == Announced::Rejection) return announced.verdict;
    if (announced.agrees_with_code) verdict = announced.verdict;
    has_announced |= announced.kind != Announced::Nothing;
    for (const auto& report : reading.crash_reports) {
      has_crashed |= starts_with(line, report.first) && contains(line, report.second);
    }
  }
  if (has_announced) return verdict;
  if (reply.code == 0) return judged(1);
  return is_among(reply.code, reading.rejection_codes) && !has_crashed ? judged(0) : fault("failed");
}

inline Verdict from_kattis(const Reply& reply, const Reading& reading) {
  if (reply.code == REJECTED) return reply.files.empty() ? judged(0) : fault("gave a score with a rejection");
  if (reply.code != ACCEPTED) return fault("failed");
  if (reply.files.empty()) return judged(1);
  if (reply.files.size() > 1) return fault("gave both a score and a multiplier");
  const std::string& text = reply.files.begin()->second;
  if (!reply.files.count("score.txt")) return scored(text, 1);
  if (!reading.keeps_score) return scored(text, reading.scale);
  Verdict verdict = judged(1);
  verdict.has_score = true;
  verdict.score = number_in(text);
  if (reading.scale > 0) verdict.outcome = std::max(0.0, std::min(1.0, verdict.score / reading.scale));
  return std::isfinite(verdict.score) ? verdict : fault("gave the score `" + text + "`");
}

}  // namespace adapter
