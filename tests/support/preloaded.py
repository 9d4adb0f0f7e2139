"""Runs the `descant` command in a fork of a process that has already imported it, which saves most of its start-up.

`preloaded.py listen SOCKET` is that process. `preloaded.py run SOCKET ARGUMENTS` stands in for the command: it hands
over its arguments, folder, environment and standard streams, passes SIGTERM on, and ends with the command's status.
Nothing else carries over, so a test of process ids, other signals or resource limits needs the real command.
"""

import marshal
import os
import signal
import socket
import sys


def run(address, arguments):
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as answers:
        connection.connect(address)
        socket.send_fds(connection, [b"."], [0, 1, 2])
        folder = os.getcwd()  # noqa: PTH109, since pathlib is slow to import
        connection.sendall(marshal.dumps((arguments, folder, dict(os.environ))))
        pid = int(answers.readline())
        signal.signal(signal.SIGTERM, lambda *_: os.kill(pid, signal.SIGTERM))
        return int(answers.readline())


def listen(address):
    """Returns only in a fork, which is then ready to be the command."""
    import select

    with socket.create_server(address, family=socket.AF_UNIX) as listener:
        _import_everything()
        print("ready", flush=True)
        signal.signal(signal.SIGCHLD, _reap)
        # Standard input closes when the test run ends, however it ends.
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            connection, _ = listener.accept()
            if not os.fork():
                break
            connection.close()
        else:
            os._exit(0)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with connection, connection.makefile("rb") as request:
        streams = socket.recv_fds(connection, 1, 3)[1]
        arguments, folder, environment = marshal.load(request)
        if pid := os.fork():
            _supervise(pid, connection)
    _take_over(streams, arguments, folder, environment)


def _reap(*_):
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        pass


def _import_everything():
    import gc
    import importlib
    import pkgutil

    import descant

    for module in pkgutil.walk_packages(descant.__path__, "descant."):
        importlib.import_module(module.name)
    importlib.import_module("uvicorn")
    descant.RuleSettings().all_rules()  # reads the shapes
    gc.freeze()


def _supervise(pid, connection):
    """Reports the command's id and status, and kills it if its stand-in is killed."""
    import threading

    def kill_when_abandoned():
        try:
            connection.recv(1)
        finally:
            if not ended:
                os.kill(pid, signal.SIGKILL)

    ended = False
    try:
        threading.Thread(target=kill_when_abandoned, daemon=True).start()
        connection.sendall(b"%d\n" % pid)
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        ended = True
        connection.sendall(b"%d\n" % (status if status >= 0 else 128 - status))
    finally:
        os._exit(0)


def _take_over(streams, arguments, folder, environment):
    import tempfile

    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    # The old objects remember what kind of file they had.
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    sys.stdout = open(1, "w", closefd=False)  # noqa: SIM115
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    sys.argv = ["descant", *arguments]


def _be_the_command():
    """Ends as the interpreter does, short of taking apart hundreds of modules that the command never used."""
    import atexit

    from descant.cli import main

    try:
        main()
    except SystemExit as ending:
        if not isinstance(ending.code, int):
            raise
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(ending.code)


if __name__ == "__main__":
    role, address, *arguments = sys.argv[1:]
    if role == "run":
        sys.exit(run(address, arguments))
    listen(address)
    _be_the_command()
