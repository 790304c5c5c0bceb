// Usage: javascript_has_main.cjs SOURCE
//
// Succeeds if SOURCE is a whole program: it exports nothing, or it reads standard input when it is
// run. Only running it can show that, so a file that mentions exports is run here.
"use strict";

const fs = require("fs");
const Module = require("module");
const path = require("path");
const { isDeepStrictEqual } = require("util");

const [PROGRAM, FUNCTION] = [0, 1];
const STANDARD_INPUT = [0, "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];
const source = path.resolve(process.argv[2]);
// Unlike `process.exit`, this runs no handler of the solution's.
const answer = process.reallyExit.bind(process);

// `process.stdin` and `readline` read through these functions too.
function answerAtFirstRead() {
  for (const owner of [fs, fs.promises]) {
    for (const name of ["open", "read", "readv", "readFile"].flatMap((n) => [n, `${n}Sync`])) {
      if (owner[name]) {
        owner[name] = new Proxy(owner[name], {
          apply: (original, self, args) =>
            STANDARD_INPUT.includes(args[0]) ? answer(PROGRAM) : original.apply(self, args),
        });
      }
    }
  }
}

// Loads the file as a stub would, since it may export only when it is not the main module.
function answerByExports() {
  delete require.cache[source];
  let exported;
  const answerNow = () => answer(isDeepStrictEqual(exported, {}) ? PROGRAM : FUNCTION);
  process.exit = () => {
    exported = require.cache[source]?.exports;
    answerNow();
  };
  try {
    exported = require(source);
  } finally {
    // A file that throws before it reads fails in either form.
    answerNow();
  }
}

if (!/\bexports?\b/.test(fs.readFileSync(source, "utf8"))) {
  answer(PROGRAM);
}
// Node would otherwise look for this file in the folders above, which it may not read.
if (!fs.existsSync("package.json")) {
  fs.writeFileSync("package.json", "{}");
}
answerAtFirstRead();
process.on("exit", () => {
  const asMain = require.cache[source];
  if (asMain && !isDeepStrictEqual(asMain.exports, {})) {
    answer(FUNCTION);
  }
  answerByExports();
});
process.argv = [process.argv[0], source];
Module.runMain(source);
