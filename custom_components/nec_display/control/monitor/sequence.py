"""Runs a coroutine that asks a monitor, one request at a time and without I/O."""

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
def _hand_over(request: Request[Any]) -> Generator[Request[Any], Any, Any]:
    return (yield request)


async def _ask[T](request: Request[T], /) -> T:
    value: T = await _hand_over(request)
    return value


def outcome_of(request: Request[Any], reply: Frame) -> Outcome:
    """Return what a reply says, or the way in which it declines."""
    try:
        return answer_to(request, reply)
    except NecError as error:
        return error
    except Exception as error:  # noqa: BLE001 - it fails this request alone
        return Unexpected(error)


class RequestSequence:
    """Has a `request` to be sent, or else has ended with a `value` or an `error`."""

    def __init__(self, talk: Requester, known: Collection[str] = ()) -> None:
        """Run up to the first request. The monitor has answered the `known` before."""
        self._known = known
        self.request: Request[Any] | None = None
        self.value: Any = None
        self.error: NecError | None = None
        self.transcript: list[tuple[str, str]] = []
        self._talk = talk(_ask)
        self._go_on(self._talk.send, None)

    def take(self, outcome: Outcome) -> None:
        """Run up to the next request."""
        assert self.request
        is_known = self.request.kind + self.request.body in self._known
        if is_known and isinstance(outcome, NotReady):
            # It is busy. The reading would go on to a coarser form, and step back.
            self.request, self.error = None, outcome
        elif isinstance(outcome, NecError):
            self._go_on(self._talk.throw, outcome)
        else:
            self.transcript.append(outcome.transcript)
            self._go_on(self._talk.send, outcome.value)

    def replay(self, transcript: Iterable[tuple[str, str]]) -> None:
        """Answer from a record, to the end."""
        replies = dict(transcript)
        while request := self.request:
            text = replies.get(request.kind + request.body, "")
            reply = Frame(CONTROLLER, 0, text[:1], text[1:].encode(errors="replace"))
            self.take(outcome_of(request, reply) if text else NoReply())

    def _go_on(self, resume: Callable[[Any], Request[Any]], given: object) -> None:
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
        except Exception as error:  # noqa: BLE001 - it fails this dialogue alone
            self.error = Unexpected(error)
