// Usage: compile_javascript.cjs SOURCE [STUB]
//
// Copies the files unchanged into out/, with the one to run as __main__.js.
"use strict";

const fs = require("fs");
const path = require("path");

const [source, stub] = process.argv.slice(2);
if (stub) {
  const required = /^(?:const|let|var)\s[^=]*=\s*require\(["']([^"']+)["']\)/gm;
  for (const [, name] of fs.readFileSync(stub, "utf8").matchAll(required)) {
    try {
      require.resolve(name);
    } catch {
      console.error(`${stub}: there is no module named ${name}`);
      process.exit(1);
    }
  }
}

function copy(from, to) {
  if (fs.statSync(from).isDirectory()) {
    fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) {
      copy(path.join(from, name), path.join(to, name));
    }
  } else {
    fs.writeFileSync(to, fs.readFileSync(from));
  }
}

const entry = stub || source;
for (const name of fs.readdirSync(".")) {
  if (![entry, "out", path.basename(__filename), "javascript_has_main.cjs"].includes(name)) {
    copy(name, path.join("out", name));
  }
}
copy(entry, "out/__main__.js");
// Node would otherwise look for this file in the folders above, which it may not read.
if (!fs.existsSync("out/package.json")) {
  fs.writeFileSync("out/package.json", "{}");
}
