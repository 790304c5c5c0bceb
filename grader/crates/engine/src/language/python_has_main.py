"""Usage: python_has_main.py SOURCE STUB

Succeeds if SOURCE is a whole program: it lacks what the stub wants, or it reads standard input when
it is run. Only running it can show that, so a file that names what the stub wants is run here.
"""

from __future__ import annotations

import ast
import builtins
import inspect
import os
import resource
import sys
import threading
import time
import types
from pathlib import Path

PROGRAM, FUNCTION = 0, 1
# A file that has computed for so many seconds without reading is testing its function.
PATIENCE = 3


def last_name(node: ast.AST) -> str:
    """`c`, of `c` or of `a.b.c`."""
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def wanted_names(stub: ast.Module, module: str) -> set[str]:
    """What the stub takes from the solution."""
    aliases = {module}
    for node in ast.walk(stub):
        if isinstance(node, ast.Import):
            aliases.update(name.asname or module for name in node.names if name.name == module)
    wanted: set[str] = set()
    own, called = set(dir(builtins)), set()
    for node in ast.walk(stub):
        if isinstance(node, ast.ImportFrom) and node.module == module:
            wanted.update(alias.name for alias in node.names)
        elif isinstance(node, ast.Attribute) and last_name(node.value) in aliases:
            if isinstance(node.ctx, ast.Load):
                wanted.add(node.attr)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called.add(node.func.id)
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            own.add(node.name)
        elif isinstance(node, ast.alias):
            own.add(node.asname or node.name)
        elif isinstance(node, ast.arg):
            own.add(node.arg)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own.add(node.id)
    return called - own if "*" in wanted else wanted


def fits(value: object, name: str, stub: ast.Module) -> bool:
    """Whether `value` can take the arguments with which the stub calls `name`."""
    if not inspect.isfunction(value):
        return True
    for call in ast.walk(stub):
        if isinstance(call, ast.Call) and last_name(call.func) == name:
            if call.keywords or any(isinstance(each, ast.Starred) for each in call.args):
                return True
            try:
                inspect.signature(value, follow_wrapped=False).bind(*call.args)
                return True
            except TypeError:
                return False
    return True


def mark_other_reads(event: str, args: tuple[object, ...]) -> None:
    """Moves the input's offset for the ways of reading it that do not."""
    opens_again = event == "open" and args[0] in ("/dev/stdin", "/dev/fd/0", "/proc/self/fd/0")
    if opens_again or event == "mmap.__new__" and args[0] == 0:
        os.lseek(0, 1, os.SEEK_SET)


def stand_in_for_task_modules(code: types.CodeType) -> None:
    """Replaces the stub's modules with mocks, since their reads are not the solution's."""
    for file in Path().glob("*.py"):
        if file.stem in code.co_names and file.name != code.co_filename:
            from unittest.mock import MagicMock

            sys.modules[file.stem] = MagicMock()


def run_as_main(code: types.CodeType, wanted: set[str], stub: ast.Module) -> int:
    """Runs the file, and returns FUNCTION if it defines what the stub wants, or else PROGRAM.

    The caller watches the input, and overrules this result if the file reads it.
    """
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__ = code.co_filename
    sys.argv = [code.co_filename]
    sys.path.insert(0, os.getcwd())
    stand_in_for_task_modules(code)
    sys.addaudithook(mark_other_reads)
    reached_end = False
    try:
        exec(code, vars(main))
        reached_end = True
    except BaseException:
        pass
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join()
    for name in wanted:
        if reached_end and name not in vars(main) or not fits(vars(main).get(name), name, stub):
            return PROGRAM
    return FUNCTION


def main(source: Path, stub_file: Path) -> int:
    stub = ast.parse(stub_file.read_bytes())
    code = compile(source.read_bytes(), str(source), "exec", dont_inherit=True)
    wanted = wanted_names(stub, source.stem)
    if not wanted <= set(code.co_names):
        return PROGRAM

    Path("trial-input").write_text("1\n")
    trial_input = os.open("trial-input", os.O_RDONLY)
    os.dup2(trial_input, 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    child = os.fork()
    if child == 0:
        resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE + 1))
        os._exit(run_as_main(code, wanted, stub))
    # The sandbox ends the child when this process ends.
    while True:
        ended, status = os.waitpid(child, os.WNOHANG)
        if os.lseek(trial_input, 0, os.SEEK_CUR) > 0:
            return PROGRAM
        if ended:
            return PROGRAM if status == 0 else FUNCTION
        time.sleep(0.005)


if __name__ == "__main__":
    sys.setrecursionlimit(10**8)
    os._exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
