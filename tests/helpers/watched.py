"""A `WatchedScreen` is a `Screen` that records what each call asks for in a ledger.

The oracles (`tests/oracles`) compare that ledger with what the panels have received.
"""

from dataclasses import dataclass, field

from custom_components.nec_display.control.monitor import Blink, PowerWish
from custom_components.nec_display.control.screen import Screen
from custom_components.nec_display.protocol.errors import Invalid
from custom_components.nec_display.protocol.tasks import now
from tests import oracles
from tests.oracles import ANY, BLINK, FADE_OUT, KEEP, Maybe, Raw, Step

# What a job may send. A test whose job sets a value names that in `job_wants`.
_OF_ANY_JOB = dict.fromkeys((oracles.SAVE, oracles.TIMER, oracles.CLOCK), Maybe(ANY))
_MOST_REQUESTS = 64


def key_of(setting):
    by_command = {"lock": oracles.LOCK, "power_save_mode": oracles.POWER_SAVE_MODE}
    return by_command.get(setting.key) or setting.opcode


def _want(wish, monitor):
    if isinstance(wish.fade, Blink):
        return BLINK
    if wish.is_fade_to_off:
        return FADE_OUT
    if wish.delta is not None:
        return Step(wish.delta)
    maximum = monitor.facts.maximum(wish.setting)
    want = wish.wanted
    if wish.setting.in_record:
        want = ANY
    elif callable(want):
        want = ANY if maximum is None else want(maximum)
    if wish.is_implied or wish.is_optional:
        return Maybe(want)
    return Raw(want) if wish.is_forced else want


def wants_of(parts, panels):
    """Return what a call wants of each panel, and how long its transition takes."""
    wants, transition = {}, 0
    for part in parts:
        for monitor, panel in panels.items():
            try:
                wish = part(monitor)
            except Invalid:
                continue
            if isinstance(wish, PowerWish):
                wants.setdefault(oracles.POWER, {})[panel] = wish.mode.value
            elif wish:
                wants.setdefault(key_of(wish.setting), {})[panel] = _want(wish, monitor)
                transition = max(transition, wish.fade.seconds if wish.fade else 0)
    return wants, transition


@dataclass(frozen=True)
class WatchedScreen(Screen):
    ledger: object = None
    # The simulated panel behind each monitor.
    panels: dict = field(default_factory=dict)
    job_wants: dict = field(default_factory=dict)

    def _calling(self, wants, **about):
        panels = [self.panels[each] for each in (*self.monitors, *self.inactive)]
        about |= {"is_wall": self.is_wall, "context_id": self.context_id}
        return self.ledger.calling(now, panels, wants, **about)

    async def ask(self, *parts, rounds=1):
        panels = {each: self.panels[each] for each in (*self.monitors, *self.inactive)}
        wants, transition = wants_of(parts, panels)
        for monitor, settings in self.scene_settings.items():
            for setting in (each for each in settings if each != "power"):
                own = wants.setdefault(key_of(setting), {})
                if self.is_wall or panels[monitor] not in own:
                    own[panels[monitor]] = Maybe(KEEP)
        wants = {key: by_panel.get for key, by_panel in wants.items()}
        with self._calling(wants, transition=transition, requests=rounds):
            await super().ask(*parts, rounds=rounds)

    async def run_each(self, works, *, needs_on=True):
        with self._calling(_OF_ANY_JOB | self.job_wants, requests=_MOST_REQUESTS):
            return await super().run_each(works, needs_on=needs_on)
