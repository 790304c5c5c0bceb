"""Usage: compile_python.py has-main|program|function SOURCE [STUB]

Python has no `main`, so a file's main part is its first top-level statement that reads input or
calls what the stub wants, and all but the definitions after it. An `if` block is not part of it:
like `#ifdef LOCAL`, `if __name__ == "__main__"` does not run when the stub imports the file.
"""

from __future__ import annotations

import ast
import importlib.util
import marshal
import shutil
import sys
import traceback
from pathlib import Path

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
DEFINITIONS = (*FUNCTIONS, ast.ClassDef, ast.Import, ast.ImportFrom)
# The memory limit, not the interpreter's default of 1000, should bound recursion.
PRELUDE = "__import__('sys').setrecursionlimit(10**8)"


def parse(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), path.name)


def mentions(tree: ast.AST) -> set[str]:
    """The names and attributes that `tree` reads."""
    return {
        node.id if isinstance(node, ast.Name) else node.attr
        for node in ast.walk(tree)
        if isinstance(node, (ast.Name, ast.Attribute)) and isinstance(node.ctx, ast.Load)
    }


def calls(tree: ast.AST) -> list[ast.Call]:
    """The calls made when `tree` runs; defining a function or a lambda makes none."""
    if isinstance(tree, (*FUNCTIONS, ast.Lambda)):
        return []
    inner = [call for child in ast.iter_child_nodes(tree) for call in calls(child)]
    return [tree, *inner] if isinstance(tree, ast.Call) else inner


def bound_names(statement: ast.stmt) -> set[str]:
    if isinstance(statement, (*FUNCTIONS, ast.ClassDef)):
        return {statement.name}
    if isinstance(statement, ast.Assign):
        return {target.id for target in statement.targets if isinstance(target, ast.Name)}
    return set()


def wanted_names(stub: ast.Module, module: str) -> set[str]:
    """What the stub takes from the solution."""
    wanted: set[str] = set()
    for node in ast.walk(stub):
        if isinstance(node, ast.ImportFrom) and node.module == module:
            wanted.update(alias.name for alias in node.names if alias.name != "*")
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == module:
            wanted.add(node.attr)
    return wanted


def defines(solution: ast.Module, name: str, stub: ast.Module) -> bool:
    """Whether the solution has `name`, able to take the arguments that the stub passes."""
    passed = [
        len(node.args)
        for node in ast.walk(stub)
        if isinstance(node, ast.Call) and name in mentions(node.func)
    ]
    for statement in reversed(solution.body):
        if name in bound_names(statement):
            if not isinstance(statement, FUNCTIONS) or statement.args.vararg:
                return True
            most = len(statement.args.posonlyargs + statement.args.args)
            return all(most - len(statement.args.defaults) <= n <= most for n in passed)
    return False


def main_start(solution: ast.Module, wanted: set[str]) -> int | None:
    """The index of the first statement of the main part."""
    active = {"input", "stdin", "open", "read", "fileinput", *wanted}
    for index, statement in enumerate(solution.body):
        if isinstance(statement, ast.If):
            continue
        # What mentions an active name is active too, whichever of the two is defined first.
        known = 0
        while known < len(active):
            known = len(active)
            for earlier in solution.body[:index]:
                if bound_names(earlier) and mentions(earlier) & active:
                    active |= bound_names(earlier)
        looped = [statement.iter] if isinstance(statement, ast.For) else []
        if any(mentions(node) & active for node in [*calls(statement), *looped]):
            return index
    return None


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
        start = main_start(solution, wanted)
        if mode == "has-main":
            is_function = start is None and all(defines(solution, name, caller) for name in wanted)
            return int(is_function)
        if start is not None:
            rest = solution.body[start:]
            solution.body[start:] = [each for each in rest if isinstance(each, DEFINITIONS)]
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
