"""Runs work in copies of this process, which have everything imported already."""

import gc
import mmap
import os
import resource
import select
import signal
import tempfile
import traceback

import psutil

_MORE_MEMORY = 2 << 30
_BROKEN = 70
_NOTE_SIZE = 1 << 14


class Child:
    """`note` is shared memory, so it can be read after the child was killed."""

    def __init__(self):
        self._memory = mmap.mmap(-1, _NOTE_SIZE)
        # A child that is killed cannot remove its own temporary files.
        self.folder = tempfile.TemporaryDirectory()

    @property
    def note(self):
        return self._memory[:].partition(b"\0")[0].decode()

    @note.setter
    def note(self, text):
        data = text.encode()[1 - _NOTE_SIZE :] + b"\0"
        self._memory[: len(data)] = data


def limit_time(processor_seconds):
    """End this process after so much more work. A busy machine does not shorten it."""
    signal.setitimer(signal.ITIMER_PROF, processor_seconds)
    # A deadlock uses no processor time.
    signal.setitimer(signal.ITIMER_REAL, 5 * processor_seconds)


def in_forks(work, tasks, jobs):
    """Call `work(task, child)` for each; yield the task, its exit code and its note."""
    # Otherwise a child's first collection would copy every page.
    gc.freeze()
    running = {}

    def reap():
        pid = _first_to_end(running)
        _, status = os.waitpid(pid, 0)
        task, child = running.pop(pid)
        child.folder.cleanup()
        if (code := os.waitstatus_to_exitcode(status)) == _BROKEN:
            raise RuntimeError(child.note)
        return task, code, child.note

    try:
        for task in tasks:
            child = Child()
            if not (pid := os.fork()):
                _be_the_child(work, task, child)
            running[pid] = task, child
            if len(running) == jobs:
                yield reap()
        while running:
            yield reap()
    finally:
        for pid in running:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def _first_to_end(pids):
    """Unlike `os.wait`, this leaves the children of another `in_forks` alone."""
    watched = {os.pidfd_open(pid): pid for pid in pids}
    try:
        return watched[select.select(watched, [], [])[0][0]]
    finally:
        for each in watched:
            os.close(each)


def _be_the_child(work, task, child):
    code = _BROKEN
    try:
        tempfile.tempdir = child.folder.name
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        # The parent ends its children. Ctrl-C must not look like a failed test.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        most = psutil.Process().memory_info().data + _MORE_MEMORY
        resource.setrlimit(resource.RLIMIT_DATA, (most, most))
        code = work(task, child) or 0
    except BaseException:  # noqa: BLE001
        child.note = traceback.format_exc()
    finally:
        os._exit(code)
