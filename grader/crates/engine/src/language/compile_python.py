"""Usage: compile_python.py program|function|check-stub SOURCE START [STUB]

Checks the syntax, and copies the files unchanged into out/, with the one to run as __main__.py.
START becomes the module that Python runs before it.
"""

from __future__ import annotations

import ast
import importlib.util
import py_compile
import shutil
import sys
import traceback
from pathlib import Path

OUT = Path("out")
SCRIPTS = {Path("compile_python.py"), Path("python_has_main.py"), Path("python_start.py")}
RUN_NESTED = """import os, runpy, sys
entry = os.path.join(os.path.dirname(__file__), {entry!r})
sys.path[0] = os.path.dirname(entry)
runpy.run_path(entry, run_name="__main__")
"""


def check_imports(file: Path, seen: set[str]) -> None:
    """Fails if a module that `file` always imports is missing, or is the task's and is broken."""
    for statement in ast.parse(file.read_bytes(), str(file)).body:
        modules = []
        if isinstance(statement, ast.Import):
            modules = [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            modules = [statement.module]
        elif "id='sys'" in ast.dump(statement) and "attr='path'" in ast.dump(statement):
            # From here on, only running it would tell where it finds its modules.
            return
        for name in {module.partition(".")[0] for module in modules} - seen:
            seen.add(name)
            if Path(f"{name}.py").is_file():
                check_imports(Path(f"{name}.py"), seen)
            elif not importlib.util.find_spec(name):
                sys.exit(f"{file}:{statement.lineno}: there is no module named {name}")


def check_syntax(file: Path) -> None:
    compile(file.read_bytes(), str(file), "exec", dont_inherit=True)


def main(mode: str, source: Path, start: Path, stub: Path | None = None) -> None:
    check_syntax(source)
    if stub:
        check_syntax(stub)
        check_imports(stub, {source.stem, "__main__"})
    if mode == "check-stub":
        return
    entry = stub or source
    # An entry in a subfolder may look around from there, so its files get a folder to themselves.
    is_nested = len(entry.parts) > 1
    folder, left_out = (OUT / "program", SCRIPTS) if is_nested else (OUT, {entry, *SCRIPTS})
    for file in list(Path().rglob("*")):
        if file.is_file() and file not in left_out and OUT not in file.parents:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, folder / file)
    if is_nested:
        (OUT / "__main__.py").write_text(RUN_NESTED.format(entry=str("program" / entry)))
    else:
        shutil.copyfile(entry, OUT / "__main__.py")
    # A task's own `run` command may name this file.
    py_compile.compile(str(entry), str(OUT / "__main__.pyc"), quiet=2)
    (OUT / ".start").mkdir()
    watch = f"\nsys.meta_path.insert(0, SolutionFinder({source.stem!r}))\n" if stub else ""
    (OUT / ".start" / "sitecustomize.py").write_text(start.read_text() + watch)
    py_compile.compile(
        str(OUT / ".start" / "sitecustomize.py"),
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
    )


if __name__ == "__main__":
    # The compiler's own depth is bound by this too, and the program will run with it.
    sys.setrecursionlimit(10**8)
    try:
        main(sys.argv[1], *map(Path, sys.argv[2:]))
    except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
        sys.exit("".join(traceback.format_exception_only(type(error), error)))
