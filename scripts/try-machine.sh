#!/bin/sh
# Does a user's everyday jobs with the grader on the PATH, and fails at the first wrong result.
# Usage: scripts/try-machine.sh FOLDER   (a new folder, on the disk that is to be tried)
set -eu
mkdir -p "$1"
cd "$1"

# Runs a command, which must print the text that comes first.
expect() {
  text=$1
  shift
  said=$("$@" 2>&1) || true
  case $said in
  *"$text"*) echo "ok: $*" ;;
  *) printf '%s\n' "$said" "FAILED: $* did not print: $text" && exit 1 ;;
  esac
}

mkdir -p sum/testdata/all talk/testdata/all class/ana class/bo
for task in sum talk; do
  printf 'name = "%s"\ntime_limit = "5s"\nmemory_limit = "256MiB"\n' $task >$task/subtasks.toml
  echo 3 4 >$task/testdata/all/1.in
done
echo 7 >sum/testdata/all/1.out
cat >>sum/subtasks.toml <<'END'
model = "model.py"
checker = { kind = "cms", program = "check.cpp" }
stub = [{ language = "cpp", files = ["stub.cpp"] }]
subtask = [{ name = "all", points = 100 }]
END
cat >>talk/subtasks.toml <<'END'
manager = { kind = "kattis", program = "talk.sh" }
subtask = [{ name = "all", points = 100 }]
END
cat >sum/check.cpp <<'END'
#include <cstdio>
long number_in(const char* path) {
  long number = -1;
  return std::fscanf(std::fopen(path, "r"), "%ld", &number) == 1 ? number : -1;
}
int main(int, char** files) { std::puts(number_in(files[2]) == number_in(files[3]) ? "1" : "0"); }
END
cat >sum/stub.cpp <<'END'
#include <cstdio>
int add(int, int);
int main() {
  int a, b;
  if (std::scanf("%d %d", &a, &b) == 2) std::printf("%d\n", add(a, b));
}
END
cat >class/ana/sum.cpp <<'END'
#include <iostream>
int main() {
  int a, b;
  std::cin >> a >> b;
  std::cout << a + b << std::endl;
}
END
echo 'int add(int a, int b) { return a + b; }' >function.cpp
echo 'print(sum(map(int, input().split())))' | tee sum/model.py >class/bo/sum.py
echo 'print(0)' >wrong.py
# The interactor has the line ends of Windows.
awk '{ printf "%s\r\n", $0 }' >talk/talk.sh <<'END'
#!/bin/sh
cat "$1"
read -r said
[ "$said" = 7 ] && exit 42
exit 43
END
chmod +x talk/talk.sh 2>/dev/null || true

for task in sum talk; do
  expect 'Score: 100' grader run class/ana/sum.cpp --task $task
  expect 'Score: 100' grader run class/bo/sum.py --task $task
  expect 'Score: 0 of 100' grader run wrong.py --task $task
done
expect 'Score: 100' grader run function.cpp --task sum
echo 20 22 >new.in
expect '(answer: 42)' grader add new.in --task sum
expect 'ana,100' grader contest sum class --csv -

cp wrong.py watched.py
grader run watched.py --task sum --watch >watch.log 2>&1 &
watcher=$!
trap 'kill $watcher' EXIT
for text in 'Score: 0 of 100' 'Score: 100'; do
  tries=0
  until grep -q "$text" watch.log || [ $((tries += 1)) -gt 3000 ]; do sleep 0.1; done
  expect "$text" cat watch.log
  cp class/bo/sum.py watched.py
done
echo "All jobs work."
