// Lets a checker or an interactor that speaks one judge's protocol run under another's.
//
// The original's source is included after this file, and start() then calls its main with the
// arguments and streams that it expects. When it exits, its verdict is translated. All this happens in
// one process, since CMS may forbid a manager to start another.
#pragma once

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "protocol_replies.h"

namespace adapter {

enum class Protocol { Cms, Testlib, Kattis };

// The exit code that hands a transcript on to a checker.
constexpr int CHECK_TRANSCRIPT = 44;
constexpr int MOST_FILES = 256;

struct Settings : Reading {
  Protocol original = Protocol::Cms;
  Protocol judge = Protocol::Cms;
  bool is_interactive = false;
  // An interactor that accepts leaves the verdict to a checker, which reads its transcript.
  bool has_checker = false;
  // CMS gives a manager no answer, so the input file is the input's size, the input and the answer.
  bool is_answer_in_input = false;
  // Under Kattis, the flags then start with a group's MODE, WORTH and SCALE; see to_kattis().
  bool has_scores = false;
  std::vector<std::string> args;
  // If the original is a script: the command that runs it, and its text.
  std::vector<std::string> interpreter;
  std::string script;
};

struct State {
  Settings settings;
  std::vector<std::string> given;
  std::string scratch, feedback, mode = "share";
  double worth = 1;
  // The judge's standard streams, while the original has others.
  int in = -1, out = -1, err = -1;
  // The process that copies to the solution, if there is one.
  pid_t copier = 0;
};

// It is never destroyed, since finish() runs after all destructors.
inline State& state() {
  static State* only = new State;
  return *only;
}

inline std::string read_file(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

inline void write_all(int to, const std::string& text) {
  for (size_t done = 0; done < text.size();) {
    ssize_t count = write(to, text.data() + done, text.size() - done);
    if (count <= 0) return;
    done += count;
  }
}

inline void copy_stream(int from, int to) {
  static char block[1 << 16];
  for (ssize_t count; (count = read(from, block, sizeof block)) > 0;) {
    write_all(to, std::string(block, count));
  }
}

[[noreturn]] inline void leave(int code) {
  const std::string& folder = state().scratch;
  if (DIR* listing = opendir(folder.c_str())) {
    while (dirent* entry = readdir(listing)) unlink((folder + entry->d_name).c_str());
    rmdir(folder.c_str());
  }
  _exit(code);
}

// A failure of the judging itself, which must not become a verdict.
[[noreturn]] inline void give_up(const std::string& why) {
  write_all(state().err, why + "\n");
  if (state().settings.judge == Protocol::Kattis) std::ofstream(state().feedback + "judgeerror.txt") << why;
  leave(1);
}

inline int open_file(const std::string& path, int flags) {
  int file = open(path.c_str(), flags, 0600);
  if (file < 0) give_up("cannot open " + path);
  return file;
}

inline void redirect(int stream, const std::string& path, int flags) {
  int file = open_file(path, flags);
  dup2(file, stream);
  close(file);
}

// Takes the scores out of the feedback folder, where the judge would otherwise find them.
inline Reply take_reply(int code) {
  const State& s = state();
  Reply reply;
  reply.code = code;
  reply.printed = read_file(s.scratch + "stdout");
  reply.log = read_file(s.scratch + "stderr");
  for (const char* name : {"score.txt", "score_multiplier.txt"}) {
    std::string text = read_file(s.feedback + name);
    if (unlink((s.feedback + name).c_str()) == 0) reply.files[name] = text;
  }
  return reply;
}

inline std::string show(double number) {
  char text[32];
  snprintf(text, sizeof text, "%.15g\n", number);
  return text;
}

[[noreturn]] inline void to_cms(const Verdict& verdict, const std::string& message) {
  write_all(state().out, show(verdict.outcome));
  if (state().settings.original == Protocol::Cms) {
    write_all(state().err, message);
    leave(0);
  }
  // Other protocols' messages are for the jury, and CMS refuses control characters.
  std::string details = message.substr(0, 1000);
  std::replace_if(details.begin(), details.end(), [](char c) { return c < ' ' || c > '~'; }, ' ');
  std::string word = verdict.outcome >= 1 ? "success" : verdict.outcome > 0 ? "partial" : "wrong";
  write_all(state().err, "translate:" + word + "\nADMIN_MESSAGE: " + details + "\n");
  leave(0);
}

// In the mode `share` a test earns its outcome times WORTH. In `score` the original's own score goes
// before that. In `gate` the test only has to be passed, and then earns WORTH.
[[noreturn]] inline void to_kattis(const Verdict& verdict, const std::string& message) {
  const State& s = state();
  std::ofstream(s.feedback + "judgemessage.txt") << message;
  if (s.settings.has_checker && verdict.outcome == 1) leave(CHECK_TRANSCRIPT);
  if (!verdict.has_score && (verdict.outcome == 0 || (s.mode == "gate" && verdict.outcome < 1))) leave(REJECTED);
  if (!s.settings.has_scores) {
    if (verdict.outcome < 1) give_up("the original gave a partial score, which this package does not allow");
    leave(ACCEPTED);
  }
  double score = s.mode == "gate" ? s.worth : verdict.outcome * s.worth;
  if (s.mode == "score" && verdict.has_score) score = verdict.score;
  std::ofstream(s.feedback + "score.txt") << show(score);
  leave(ACCEPTED);
}

inline bool has_solution_ended() {
  // verifyproblem also tries an interactor on a file, with no solution behind it.
  struct stat stream;
  if (fstat(state().in, &stream) == 0 && !S_ISFIFO(stream.st_mode) && !S_ISSOCK(stream.st_mode)) return true;
  pollfd pipe = {state().in, 0, 0};
  return poll(&pipe, 1, 0) > 0 && (pipe.revents & POLLHUP);
}

inline void finish(int code, void*) {
  State& s = state();
  std::cout.flush();
  std::cerr.flush();
  fflush(nullptr);
  if (s.copier > 0) {
    // It ends when its pipe is closed, which the original may have left open.
    for (int file = s.err + 1; file < MOST_FILES; file++) close(file);
    waitpid(s.copier, nullptr, 0);
  }
  Reply reply = take_reply(code);
  Protocol original = s.settings.original;
  Verdict verdict = original == Protocol::Cms       ? from_cms(reply, s.settings)
                    : original == Protocol::Testlib ? from_testlib(reply, s.settings)
                                                    : from_kattis(reply, s.settings);
  // Many of CMS's managers take an early end of the conversation for their own failure.
  std::string outcome = trim_end(up_to('\n', reply.printed));
  bool is_nonsense = code == 0 && !outcome.empty() && !scored(outcome, 1).fault.empty();
  bool is_left = s.settings.is_interactive && original == Protocol::Cms && !is_nonsense && has_solution_ended();
  if (!verdict.fault.empty() && !is_left) {
    give_up("the original " + verdict.fault + "; it exited with " + show(code) + reply.log);
  }
  std::string message = original == Protocol::Kattis ? read_file(s.feedback + "judgemessage.txt") : reply.log;
  if (s.settings.judge == Protocol::Cms) to_cms(verdict, message);
  to_kattis(verdict, message);
}

// It runs first, so that finish() runs last: after the original's files have been flushed.
__attribute__((constructor(101))) static void remember_arguments(int argc, char** argv) {
  state().given.assign(argv, argv + argc);
  on_exit(finish, nullptr);
}

// The original may change its working folder.
inline std::string absolute(const std::string& path) {
  char* real = realpath(path.c_str(), nullptr);
  std::string result = real ? real : path;
  free(real);
  return result;
}

inline void make_scratch_folder() {
  State& s = state();
  for (const std::string& parent : {s.feedback, std::string("./"), std::string("/tmp/"), std::string("/dev/shm/")}) {
    std::string path = parent + "adapter-XXXXXX";
    if (mkdtemp(&path[0])) {
      s.scratch = absolute(path) + "/";
      if (s.feedback.empty()) s.feedback = s.scratch;
      return;
    }
  }
  give_up("cannot make a folder for temporary files");
}

// A path by which the original can open one of the solution's pipes. Only an unnamed pipe can be
// opened again without waiting, so any other gets one in front of it.
inline std::string path_of_pipe(int pipe_end, bool is_read) {
  std::string path = "/proc/self/fd/" + std::to_string(pipe_end);
  char target[5] = "";
  int ends[2];
  if (readlink(path.c_str(), target, 4) == 4 && std::string(target) == "pipe") return path;
  if (pipe(ends) != 0) give_up("cannot make a pipe");
  pid_t copier = fork();
  if (copier == 0) {
    int from = is_read ? pipe_end : ends[0], to = is_read ? ends[1] : pipe_end;
    for (int file = 0; file < MOST_FILES; file++) {
      if (file != from && file != to) close(file);
    }
    copy_stream(from, to);
    _exit(0);
  }
  close(ends[is_read]);
  if (!is_read) state().copier = copier;
  return "/proc/self/fd/" + std::to_string(ends[!is_read]);
}

// The files of one test. An interactor has no output.
struct Files {
  std::string input, answer, output;
};

// Afterwards the standard streams of an interactor lead to the solution.
inline Files take_from_cms() {
  State& s = state();
  std::vector<std::string>& given = s.given;
  if (!s.settings.is_interactive) {
    // A task that also takes output files tells a checker which kind of test it has.
    std::vector<std::string>& args = s.settings.args;
    if (s.settings.original == Protocol::Cms) args.insert(args.begin(), given.begin() + 4, given.end());
    return {absolute(given[1]), absolute(given[2]), absolute(given[3])};
  }
  Files files = {s.scratch + "input", s.scratch + "answer", ""};
  std::string text = read_file("input.txt");
  size_t start = s.settings.is_answer_in_input ? text.find('\n') + 1 : 0;
  size_t size = s.settings.is_answer_in_input ? std::stoul(text.substr(0, start)) : text.size();
  std::ofstream(files.input) << text.substr(start, size);
  std::ofstream(files.answer) << text.substr(start + size);
  if (s.settings.original != Protocol::Cms) {
    // In the order in which the solution's sandbox opens them, or each would wait for the other.
    redirect(1, given[2], O_WRONLY);
    redirect(0, given[1], O_RDONLY);
  }
  return files;
}

inline Files take_from_kattis() {
  State& s = state();
  std::vector<std::string> flags(s.given.begin() + 4, s.given.end());
  if (s.settings.has_scores) {
    if (flags.size() < 3) give_up("the flags must start with MODE, WORTH and SCALE");
    s.mode = flags[0];
    s.worth = number_in(flags[1]);
    if (!s.settings.has_checker) s.settings.scale = number_in(flags[2]);
    flags.erase(flags.begin(), flags.begin() + 3);
  }
  if (!s.settings.has_checker) s.settings.args = flags;
  Files files = {s.given[1], s.given[2], s.scratch + "output"};
  if (!s.settings.is_interactive) copy_stream(0, open_file(files.output, O_WRONLY | O_CREAT));
  return files;
}

// Sets up the original's standard streams, and returns its first arguments.
inline std::vector<std::string> give_to_original(const Files& files) {
  State& s = state();
  bool talks_on_streams = s.settings.is_interactive && s.settings.original != Protocol::Cms;
  redirect(2, s.scratch + "stderr", O_WRONLY | O_CREAT);
  if (!talks_on_streams) redirect(1, s.scratch + "stdout", O_WRONLY | O_CREAT);
  if (s.settings.original == Protocol::Kattis) {
    if (!talks_on_streams) redirect(0, files.output, O_RDONLY);
    return {files.input, files.answer, s.feedback};
  }
  if (s.settings.original == Protocol::Testlib) {
    return {files.input, talks_on_streams ? s.feedback + "transcript" : files.output, files.answer};
  }
  if (!s.settings.is_interactive) return {files.input, files.answer, files.output};
  if (s.settings.judge == Protocol::Cms) return {s.given.begin() + 1, s.given.end()};

  std::ofstream(s.scratch + "input.txt") << read_file(files.input);
  if (chdir(s.scratch.c_str()) != 0) give_up("cannot enter " + s.scratch);
  redirect(0, "input.txt", O_RDONLY);
  for (int crash : {SIGABRT, SIGSEGV, SIGFPE}) signal(crash, [](int number) { finish(128 + number, nullptr); });
  std::string from_solution = path_of_pipe(s.in, true);
  return {from_solution, path_of_pipe(s.out, false)};
}

// Returns the script's exit code.
inline int run_script(char** argv) {
  std::ofstream(state().scratch + "script") << state().settings.script;
  int status = 0;
  pid_t child = fork();
  if (child == 0) {
    execvp(argv[0], argv);
    _exit(127);
  }
  // If the script closes its output, a solution under CMS must see the end of it.
  close(1);
  if (child < 0 || waitpid(child, &status, 0) != child) give_up("cannot start the original script");
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

// C++ does not let a program call main by that name.
extern "C" int original_main(int, char**, char**) asm("main");

// It must run after the original's global variables have been set up. It never returns.
inline bool start(const Settings& settings) {
  State& s = state();
  s.settings = settings;
  s.in = dup(0), s.out = dup(1), s.err = dup(2);
  signal(SIGPIPE, SIG_IGN);
  bool is_manager = settings.judge == Protocol::Cms && settings.is_interactive;
  if (s.given.size() < (is_manager ? 3u : 4u)) give_up("too few arguments");
  if (settings.judge == Protocol::Kattis) s.feedback = absolute(s.given[3]) + "/";
  make_scratch_folder();
  Files files = settings.judge == Protocol::Cms ? take_from_cms() : take_from_kattis();

  std::vector<std::string> words = settings.interpreter;
  words.push_back(words.empty() ? s.given[0] : s.scratch + "script");
  for (const std::string& word : give_to_original(files)) words.push_back(word);
  for (const std::string& word : s.settings.args) words.push_back(word);
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(&word[0]);
  argv.push_back(nullptr);
  exit(settings.interpreter.empty() ? original_main(words.size(), argv.data(), environ) : run_script(argv.data()));
}

}  // namespace adapter
