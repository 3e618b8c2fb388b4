"""Runs a coroutine that makes requests, one request at a time and without I/O.

Readings and jobs are written as coroutines that `await ask(request)`. No event loop
runs them: `ask` suspends the coroutine, and the request's outcome resumes it. So
other monitors can use the link between two requests.
"""

from collections.abc import Callable, Collection, Coroutine, Generator, Iterable
import types
from typing import Any

from ...protocol.errors import NecError, NoReply, NotReady, Unexpected
from ...protocol.frame import ALL, CONTROLLER, Frame
from ...protocol.link import Answer, answer_to
from ...protocol.messages import Ask, Request

type Outcome = Answer[Any] | NecError
type Requester = Callable[[Ask], Coroutine[Any, Any, Any]]


@types.coroutine
def _suspend(request: Request[Any]) -> Generator[Request[Any], Any, Any]:
    return (yield request)


async def _ask[T](request: Request[T], /) -> T:
    value: T = await _suspend(request)
    return value


def outcome_of(request: Request[Any], reply: Frame) -> Outcome:
    """Return the answer in a reply, or the error if the monitor has declined."""
    try:
        return answer_to(request, reply)
    except NecError as error:
        return error
    except Exception as error:  # noqa: BLE001 - only this request is to fail
        return Unexpected(error)


class RequestSequence:
    """Has a `request` to be sent, or else has ended with a `value` or an `error`."""

    def __init__(self, requester: Requester, known: Collection[str] = ()) -> None:
        """Run up to the first request. The `known` requests have worked before."""
        self._known = known
        self.request: Request[Any] | None = None
        self.value: Any = None
        self.error: NecError | None = None
        self.transcript: list[tuple[str, str]] = []
        self._coroutine = requester(_ask)
        self._resume(self._coroutine.send, None)

    @property
    def has_worked(self) -> bool:
        """Whether the current request has been answered before."""
        request = self.request
        return request is not None and request.kind + request.body in self._known

    def take(self, outcome: Outcome) -> None:
        """Take the outcome of the current request, and run up to the next one."""
        assert self.request
        if self.has_worked and isinstance(outcome, NotReady | NoReply):
            # NULL means busy then, and silence a lost frame. If the reading saw the
            # error, it would fall back to a coarser request, and its value would jump.
            self.request, self.error = None, outcome
        elif isinstance(outcome, NecError):
            self._resume(self._coroutine.throw, outcome)
        else:
            self.transcript.append(outcome.transcript)
            self._resume(self._coroutine.send, outcome.value)

    def replay(self, transcript: Iterable[tuple[str, str]]) -> None:
        """Run to the end, with the replies of a stored transcript."""
        replies = dict(transcript)
        while request := self.request:
            text = replies.get(request.kind + request.body, "")
            reply = Frame(CONTROLLER, 0, text[:1], text[1:].encode(errors="replace"))
            self.take(outcome_of(request, reply) if text else NoReply())

    def _resume(self, resume: Callable[[Any], Request[Any]], given: object) -> None:
        self.request = None
        try:
            request = resume(given)
            # A request that cannot be encoded has to fail here, not on the line.
            request.frame(ALL).encode()
            self.request = request
        except StopIteration as end:
            self.value = end.value
        except NecError as error:
            self.error = error
        except Exception as error:  # noqa: BLE001 - only this sequence is to fail
            self.error = Unexpected(error)
