#!/bin/sh
# Usage: compile_csharp.sh STUB SOURCE COMPILER [FLAG...]
#
# Builds out/program.exe so that it starts at the stub's Main, even if the solution has one too.
stub=$1 source=$2
shift 2

# Prints the full name of the stub's class that declares Main.
class_with_main() {
  awk '
    { text = text $0 "\n" }
    END {
      literals = "@\"([^\"]|\"\")*\"|\"([^\"\\\\]|\\\\.)*\"|\047([^\047\\\\]|\\\\.)*\047"
      comments = "//[^\n]*|#[^\n]*|/[*]([^*]|[*]+[^*/])*[*]+/"
      gsub(literals "|" comments, " ", text)
      gsub(/[{}(;:]/, " & ", text)
      count = split(text, word)
      for (i = 1; i <= count; i++) {
        if (word[i] ~ /^(namespace|class|struct)$/ && word[i - 1] != ":") name = word[i + 1] "."
        if (word[i] == "{") { depth++; scope[depth] = scope[depth - 1] name; name = "" }
        if (word[i] == "}") depth--
        if (word[i] == "Main" && word[i - 1] ~ /^(void|int)$/ && word[i + 1] == "(") {
          print substr(scope[depth], 1, length(scope[depth]) - 1)
          exit
        }
      }
    }' "$stub"
}

if grep -q -w Main "$source"; then
  class=$(class_with_main)
  [ -z "$class" ] || set -- "$@" "-main:$class"
fi
# Mono reads /proc/self/maps, which only the first process of a command may do.
exec "$@" -out:out/program.exe "$stub" "$source"
