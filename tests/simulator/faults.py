"""What a bad line does to one exchange, for `Line.inject`.

A fault gets the request and a function that delivers it to the monitors. It returns
what comes back, as pieces of (extra delay, bytes).
"""

from itertools import count, zip_longest

from .wire import NULL, reply_from


def apply(fault, request, deliver, monitors):
    """Run a fault, and note what it did in the record of each monitor addressed."""
    replies = None

    def deliver_and_keep():
        nonlocal replies
        replies = deliver()
        return replies

    pieces = fault(request, deliver_and_keep)
    for monitor in monitors:
        if replies is None:
            reply = NULL if pieces else None
            monitor.miss(request.text, reply, is_broadcast=request.target == "*")
        elif monitor.record and not all(each in pieces for each in replies):
            monitor.record.lose_reply()
    return pieces


def lose_request(request, deliver):
    return []


def lose_reply(request, deliver):
    deliver()
    return []


def busy(request, deliver):
    return [] if request.target == "*" else [(0, reply_from(request.target, NULL))]


def echo(request, deliver):
    return [(-0.14, request.raw), *deliver()]


def instead(data):
    """Another device is there, which answers everything with these bytes."""
    return lambda request, deliver: [(0, data)]


def loop_back(request, deliver):
    """The request comes back, and reaches no monitor."""
    return [(-0.14, request.raw)]


def false_start(request, deliver):
    """Noise that announces a frame of 255 bytes."""
    return [(-0.01, b"\x0100ADFF\x02"), *deliver()]


def damage(request, deliver):
    return [
        (at, data[:-4] + bytes([data[-4] ^ 1]) + data[-3:]) for at, data in deliver()
    ]


def cut(request, deliver):
    return [(at, data[: len(data) // 2]) for at, data in deliver()]


def double(request, deliver):
    return [(at, data + data) for at, data in deliver()]


def collide(request, deliver):
    """Replies that were sent at the same time."""
    columns = zip_longest(*(data for _, data in deliver()), fillvalue=0)
    return [(0, bytes(byte for column in columns for byte in column))]


def every(nth, fault):
    """Let the other exchanges pass."""
    numbers = count(1)
    return lambda request, deliver: (
        deliver() if next(numbers) % nth else fault(request, deliver)
    )


def late(seconds):
    return lambda request, deliver: [(at + seconds, data) for at, data in deliver()]


def in_pieces(size):
    def fault(request, deliver):
        return [
            (at + start / 960, data[start : start + size])
            for at, data in deliver()
            for start in range(0, len(data), size)
        ]

    return fault


def preceded_by(monitor_id, text):
    """A frame that nobody asked for."""
    return lambda request, deliver: [(-0.05, reply_from(monitor_id, text)), *deliver()]
