"""Two checks that judge a whole test: nothing unasked, and nothing lost.

They compare each simulated monitor's own record with a ledger of the calls that were
made, and import nothing from the integration. The `home` fixture fills a ledger from
Home Assistant's actions. Any other rig fills one itself, with times as plain numbers
on the simulator's clock, and each entry at the moment when it happens:

    ledger = Ledger()
    ledger.watch(panel, Link(monitors=1, saves_automatically=True))
    call = ledger.begin(now, [panel], {POWER: ON, 0x0010: 80}, transition=5)
    ledger.end(call, now, Outcome.SUCCESS)  # or ERROR, or CANCELLED
    with ledger.calling(clock, panels, {0x0062: 30}, is_wall=True):  # both of those
        await ...
    ledger.unload(now, [panel])  # a clean stop begins, so a Save may go at once
    ledger.start(now, [panel])  # the entry starts again
    ledger.restart(now)  # all of Home Assistant does, and forgets what was missed
    ledger.plant(now, panel, 0x0062, 30, expected={20}, expires_at=now + 600)
    check(ledger, now)  # raises AssertionError; `faults(ledger, now)` returns a list

A call's keys are op codes, or POWER, LOCK, POWER_SAVE_MODE, KEY, SAVE, TIMER and CLOCK.
It wants one of these for each, or has a function of the monitor that returns one, or
None for nothing:

    80, {4, 17}     a raw value, or any of several; under `transition` a backlight fades
    ANY             a value that the caller cannot name; also for SAVE, TIMER and CLOCK
    Step(+1)        a move from the present value
    Raw(80)         `set_parameter`, which is sent even if the value is in force
    FADE_OUT        the backlight of a fade to off, beside {POWER: OFF}
    BLINK           the backlight or the screen mute of Identify
    KEEP            the present value, which a scene may write again after a mode
    Presses(codes)  for KEY
    Maybe(want)     allowed but not required, as the preset beside a colour temperature

A rig without a `Line` runs its faults through `simulator.faults.apply`, and calls
`panel.lose_connection()` when its link goes down. Otherwise a reply that was lost
counts as an acknowledgement.

`unasked.py`, `saves.py` and `lost.py` each begin with their rules.
"""

from ..simulator.record import CLOCK, KEY, LOCK, POWER, POWER_SAVE_MODE, SAVE, TIMER
from .ledger import Ledger, Link, Outcome
from .verdict import check, faults
from .wants import ANY, BLINK, FADE_OUT, KEEP, Maybe, Presses, Raw, Step

__all__ = [
    "ANY",
    "BLINK",
    "CLOCK",
    "FADE_OUT",
    "KEEP",
    "KEY",
    "LOCK",
    "POWER",
    "POWER_SAVE_MODE",
    "SAVE",
    "TIMER",
    "Ledger",
    "Link",
    "Maybe",
    "Outcome",
    "Presses",
    "Raw",
    "Step",
    "check",
    "faults",
]
