"""Usage: compile_python.py has-main|program|function SOURCE [STUB]

Python has no `main`. A file counts as having one if it lacks what the stub wants, or if running it
would read standard input. Of the `if` blocks at its top, only `if __name__ == "__main__"` is taken
to run: the others are Python's `#ifdef LOCAL`.
"""

from __future__ import annotations

import ast
import builtins
import importlib.util
import marshal
import shutil
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
DEFINITIONS = (*FUNCTIONS, ast.ClassDef)
# The memory limit, not the interpreter's default of 1000, should bound recursion.
PRELUDE = "__import__('sys').setrecursionlimit(10**8)"


def parse(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), path.name)


def executed(node: ast.AST) -> Iterator[ast.AST]:
    """`node` and all that runs with it, which the body of a function does not."""
    yield node
    if not isinstance(node, (*FUNCTIONS, ast.Lambda)):
        for child in ast.iter_child_nodes(node):
            yield from executed(child)


def last_name(node: ast.AST) -> str:
    """`c`, of `c` or of `a.b.c`."""
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def names(node: ast.AST, use: type[ast.expr_context]) -> set[str]:
    found = (each for each in executed(node) if isinstance(each, ast.Name))
    return {each.id for each in found if isinstance(each.ctx, use)}


def calls(node: ast.AST) -> list[ast.Call]:
    return [each for each in executed(node) if isinstance(each, ast.Call)]


def is_stdin(node: ast.AST) -> bool:
    if isinstance(node, ast.Call) and last_name(node.func) == "open" and node.args:
        return getattr(node.args[0], "value", None) in (0, "/dev/stdin")
    return last_name(node) == "stdin"


def reads(node: ast.AST, readers: set[str]) -> bool:
    """Whether running `node` reads standard input, as calling any of `readers` does."""
    for each in executed(node):
        if isinstance(each, (ast.For, ast.comprehension)) and is_stdin(each.iter):
            return True
    for call in calls(node):
        threads = [keyword.value for keyword in call.keywords if keyword.arg == "target"]
        if any(last_name(callee) in readers for callee in [call.func, *threads]):
            return True
        if last_name(call.func) in ("map", "list", "next") and any(map(is_stdin, call.args)):
            return True
    return False


def find_readers(module: ast.Module) -> set[str]:
    """The names of the functions, methods and aliases that read standard input."""
    readers = {"input", "read", "readline", "readlines"}
    known = 0
    while known < len(readers):
        known = len(readers)
        for node in ast.walk(module):
            if isinstance(node, FUNCTIONS) and any(reads(part, readers) for part in node.body):
                readers.add(node.name)
            elif isinstance(node, ast.Assign):
                is_reader = isinstance(node.value, ast.Lambda) and reads(node.value.body, readers)
                if is_reader or last_name(node.value) in readers:
                    readers |= names(node, ast.Store)
    return readers


def wanted_names(stub: ast.Module, module: str) -> set[str]:
    """What the stub takes from the solution."""
    wanted: set[str] = set()
    own, called = set(dir(builtins)), set()
    for node in ast.walk(stub):
        if isinstance(node, ast.ImportFrom) and node.module == module:
            wanted.update(alias.name for alias in node.names)
        elif isinstance(node, ast.Attribute) and last_name(node.value) == module:
            wanted.add(node.attr)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called.add(node.func.id)
        elif isinstance(node, (*DEFINITIONS, ast.alias)):
            own.add(node.name)
        elif isinstance(node, ast.Assign):
            own |= names(node, ast.Store)
    return called - own if "*" in wanted else wanted


def defines(solution: ast.Module, name: str, stub: ast.Module) -> bool:
    """Whether the solution has `name`, able to take the arguments that the stub passes."""
    uses = (node for node in ast.walk(stub) if isinstance(node, ast.Call))
    passed = [len(call.args) for call in uses if last_name(call.func) == name]

    def fits(node: ast.AST) -> bool:
        if not isinstance(node, FUNCTIONS) or node.args.vararg:
            return True
        most = len(node.args.posonlyargs + node.args.args)
        return all(most - len(node.args.defaults) <= count <= most for count in passed)

    found = [n for n in executed(solution) if isinstance(n, DEFINITIONS) and n.name == name]
    return name in names(solution, ast.Store) or any(map(fits, found))


def has_main(solution: ast.Module, wanted: set[str], stub: ast.Module) -> bool:
    readers = find_readers(solution)
    run = (
        statement
        for statement in solution.body
        if not isinstance(statement, ast.If) or "__name__" in names(statement.test, ast.Load)
    )
    is_whole = all(defines(solution, name, stub) for name in wanted)
    return not is_whole or any(reads(statement, readers) for statement in run)


def drop_main(solution: ast.Module, wanted: set[str]) -> None:
    """Removes what reads input, what uses that input, and what prints the results."""
    readers = find_readers(solution)
    kept: list[ast.stmt] = []
    from_input: set[str] = set()
    in_main = False
    for statement in solution.body:
        called = {last_name(call.func) for call in calls(statement)}
        prints = called & {"print", "write", "exit"} and (in_main or called & wanted)
        uses_input = reads(statement, readers) or names(statement, ast.Load) & from_input
        if (prints or uses_input) and not isinstance(statement, (*DEFINITIONS, ast.If)):
            from_input |= names(statement, ast.Store)
            in_main = True
        else:
            kept.append(statement)
    solution.body = kept


def write(tree: ast.Module, source: Path, name: str) -> None:
    code = compile(tree, source.name, "exec", dont_inherit=True)
    header = importlib.util.MAGIC_NUMBER + bytes(12)
    Path("out", f"{name}.pyc").write_bytes(header + marshal.dumps(code))


def write_entry(source: Path) -> None:
    tree = parse(source)
    futures = [
        index + 1
        for index, statement in enumerate(tree.body)
        if isinstance(statement, ast.ImportFrom) and statement.module == "__future__"
    ]
    tree.body.insert(max(futures, default=0), ast.parse(PRELUDE).body[0])
    write(tree, source, "__main__")


def main(mode: str, source: Path, stub: Path | None = None) -> int:
    if stub:
        solution, caller = parse(source), parse(stub)
        wanted = wanted_names(caller, source.stem)
        if mode == "has-main":
            return 0 if has_main(solution, wanted, caller) else 1
        drop_main(solution, wanted)
        write(solution, source, source.stem)
    write_entry(stub or source)
    for module in set(Path().glob("*.py")) - {source, stub, Path(sys.argv[0])}:
        shutil.copyfile(module, Path("out", module))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1], *map(Path, sys.argv[2:])))
    except (SyntaxError, ValueError) as error:
        sys.exit("".join(traceback.format_exception_only(type(error), error)))
