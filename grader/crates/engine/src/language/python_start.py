"""Python runs this before each program, as `sitecustomize`. The program's source is not touched."""

import os
import sys

# Importing `typing` for this name would slow down every start.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from threading import Thread

# The memory limit, not the interpreter's default of 1000, should bound recursion.
sys.setrecursionlimit(10**8)


def offset_of(descriptor: int) -> int:
    """Negative for a pipe."""
    try:
        return os.lseek(descriptor, 0, os.SEEK_CUR)
    except OSError:
        return -1


def flush_if_open(stream: object) -> None:
    """A solution may have closed or detached the stream, or replaced it with any object."""
    try:
        stream.flush()  # type: ignore[attr-defined]
    except (AttributeError, ValueError):
        pass


def running_threads() -> "set[Thread]":
    """The other threads that Python would wait for at its end."""
    if "threading" not in sys.modules:
        return set()
    import threading

    others = set(threading.enumerate()) - {threading.current_thread()}
    return {thread for thread in others if not thread.daemon}


def import_beside_stub(code: bytes, file: str, names: "dict[str, object]") -> None:
    """Runs all of a solution's top level, which may hold a main of its own.

    What it prints goes to standard error, and the input that it reads is put back for the stub.
    A conversation with a manager cannot be taken back, so there the streams are left as they are.
    """
    if offset_of(1) < 0:
        exec(compile(code, file, "exec", dont_inherit=True), names)
        return
    stdout = sys.stdout
    stdout.flush()
    was_unread = offset_of(0) == 0
    saved_input, saved_output = os.dup(0), os.dup(1)
    # These buffers remember that they can seek, so wrapping or reconfiguring their streams asks
    # for the offset. Standard error is a pipe and has none.
    buffers = [getattr(stream, "buffer", None) for stream in (stdout, sys.__stdout__)]
    for buffer in filter(None, buffers):
        vars(buffer)["tell"] = lambda: offset_of(saved_output)
    os.dup2(2, 1)
    older_threads = running_threads()
    try:
        exec(compile(code, file, "exec", dont_inherit=True), names)
    except SystemExit:
        pass
    except Exception:
        # Its own main may expect another input than the stub does.
        if not was_unread or os.lseek(saved_input, 0, os.SEEK_CUR) == 0:
            raise
        sys.excepthook(*sys.exc_info())
    finally:
        for thread in running_threads() - older_threads:
            thread.join()
        for stream in (sys.stdout, stdout):
            flush_if_open(stream)
        for buffer in filter(None, buffers):
            vars(buffer).pop("tell", None)
        for saved, standard in ((saved_input, 0), (saved_output, 1)):
            os.dup2(saved, standard)
            os.close(saved)
    if was_unread and offset_of(0) != 0:
        os.lseek(0, 0, os.SEEK_SET)
        sys.stdin = open(0, closefd=False)


class SolutionFinder:
    """Makes the stub's `import` of the solution go through `import_beside_stub`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.file = os.path.join(os.path.dirname(os.path.dirname(__file__)), f"{name}.py")

    def find_spec(self, name: str, *_: object) -> object:
        if name != self.name:
            return None
        from importlib.machinery import ModuleSpec

        spec = ModuleSpec(name, self, origin=self.file)  # type: ignore[arg-type]
        spec.has_location = True
        return spec

    def create_module(self, _: object) -> None:
        return None

    def exec_module(self, module: object) -> None:
        with open(self.file, "rb") as source:
            code = source.read()
        import_beside_stub(code, self.file, vars(module))
