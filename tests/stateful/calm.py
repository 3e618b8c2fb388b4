"""A round on a line that works. Every action has one right outcome, kept in a model."""

import asyncio

from ..simulator import faults
from ..simulator.monitor import OFF, ON
from ..site import (
    BACKLIGHT,
    CONTRAST,
    INPUT,
    PICTURE_MODE,
    VOLUME,
    WALL,
    fails_with,
    now,
)
from .round import AREA, IDS, MODES, POWER, SETTINGS, SOURCES, Round, members

# One of these at a time must change no outcome.
HICCUPS = (
    faults.lose_request,
    faults.lose_reply,
    faults.busy,
    faults.echo,
    faults.false_start,
    faults.damage,
    faults.double,
    faults.in_pieces(5),
    faults.late(2),
)
# Longer than that for which actions count as asked together.
APART = 2.5
FADE = 3
# By then a lost reply has been dealt with, and a monitor has started and faded in.
QUIET_AFTER = 30
# After a restart, three monitors take over a minute to tell all their settings.
SHOWN_WITHIN = 120


class Calm(Round):
    def __init__(self, site, random):
        super().__init__(site, random)
        self.model = {of: self.in_force(of) for of in IDS}
        # Switching these off again would leave it open what their settings come to.
        self.waking = set()
        # Their mode brought a backlight just before they went off, so nobody read it.
        self.unread = set()
        self.had_hiccup = False
        self.quiet_at = 0

    async def step(self):
        await self.take_one_of(
            {
                self.set_number: 12,
                self.dim: 12,
                self.step_brightness: 12,
                self.set_volume: 8,
                self.step_volume: 12,
                self.select_source: 2,
                self.switch: 2,
                self.toggle: 2,
                self.hiccup: 2,
                self.scene: 2,
                self.select_mode: 0.5,
                self.step_after_the_remote: 0.5,
                self.set_while_off: 0.5,
                self.restart: 0.2,
                self.check: 1,
            }
        )
        await asyncio.sleep(self.random.choice((0.01, 0.01, 0.1, 0.1, 0.3, 0.7, 2)))

    def is_on(self, of):
        return self.model[of][POWER] == ON

    def any_that_is_on(self, *also):
        """Return a target whose members are all on, or None."""
        able = [of for of in (*IDS, *also) if all(map(self.is_on, members(of)))]
        return self.random.choice(able) if able else None

    def expect(self, of, values):
        for member in members(of):
            if values.get(POWER) == ON and not self.is_on(member):
                self.waking.add(member)
            self.model[member] |= values

    def fade(self):
        return self.random.choice(({}, {}, {}, {"transition": FADE}))

    async def set_number(self):
        name, key = self.random.choice(
            (("backlight", BACKLIGHT), ("contrast", CONTRAST))
        )
        if of := self.any_that_is_on():
            value = self.random.randrange(101)
            self.start_action(f"number.{name}", "set_value", of, value=value)
            self.expect(of, {key: value})

    async def dim(self):
        of, value = self.random.choice((*IDS, WALL, AREA)), self.random.randint(1, 100)
        self.start_action("light", "turn_on", of, brightness_pct=value, **self.fade())
        self.expect(of, {POWER: ON, BACKLIGHT: value})

    async def step_brightness(self):
        if not (of := self.any_that_is_on(AREA)) or self.unread & {*members(of)}:
            return
        by = self.random.choice((-5, 5))
        ends = {each: self.model[each][BACKLIGHT] + by for each in members(of)}
        if all(0 < end <= 100 for end in ends.values()):
            self.start_action(
                "light", "turn_on", of, brightness_step_pct=by, **self.fade()
            )
            for each, end in ends.items():
                self.expect(each, {BACKLIGHT: end})

    async def set_volume(self):
        if of := self.any_that_is_on(WALL, AREA):
            value = self.random.randrange(101)
            self.start_action(
                "media_player", "volume_set", of, volume_level=value / 100
            )
            self.expect(of, {VOLUME: value})

    async def step_volume(self, of=None):
        if not (of := of or self.any_that_is_on(WALL, AREA)):
            return
        action, by = self.random.choice((("volume_up", 1), ("volume_down", -1)))
        ends = {each: self.model[each][VOLUME] + by for each in members(of)}
        if all(0 <= end <= 100 for end in ends.values()):
            self.start_action("media_player", action, of)
            for each, end in ends.items():
                self.expect(each, {VOLUME: end})

    async def select_source(self):
        if of := self.any_that_is_on(WALL, AREA):
            source = self.random.choice(list(SOURCES))
            self.start_action("media_player", "select_source", of, source=source)
            self.expect(of, {INPUT: SOURCES[source]})

    async def any_way_to_switch(self):
        of = self.random.choice((*IDS, *IDS, WALL, AREA))
        if self.waking.intersection(members(of)):
            await self.check()
        names = ("light", "media_player", *["homeassistant"] * (of == AREA))
        name = self.random.choice(names)
        return name, of, self.fade() if name == "light" else {}

    async def switch(self):
        name, of, fade = await self.any_way_to_switch()
        action, power = self.random.choice((("turn_on", ON), ("turn_off", OFF)))
        self.start_action(name, action, of, **fade)
        self.expect(of, {POWER: power})

    async def toggle(self):
        name, of, fade = await self.any_way_to_switch()
        self.start_action(name, "toggle", of, **fade)
        # In an area each member's own toggle wins over the wall's.
        for each in IDS if of == AREA else [of]:
            was_on = any(map(self.is_on, members(each)))
            self.expect(each, {POWER: OFF if was_on else ON})

    async def hiccup(self):
        if not self.had_hiccup:
            self.had_hiccup = True
            fault = self.random.choice(HICCUPS)
            start = self.random.choice(("", "E", "C", "A0C", "AC203"))
            print(" ", fault.__qualname__, start)
            self.site.line.inject(fault, on=start)

    def other_mode(self, of):
        """Expect another picture mode with its own values, and return its name."""
        offered = self.site.attributes("select.picture_mode", of)["options"]
        present = self.model[of][PICTURE_MODE]
        name = self.random.choice(
            [each for each in offered if MODES.get(each, present) != present]
        )
        mode = MODES[name]
        self.expect(of, {PICTURE_MODE: mode, BACKLIGHT: 60 + mode, CONTRAST: 40 + mode})
        return name

    async def make_way_for_a_mode(self):
        """A fade, or an unsaved value after a silence, would replace the mode's own."""
        await self.check()
        await asyncio.sleep(max(APART + FADE, self.quiet_at - now()))

    async def select_mode(self):
        if of := self.any_that_is_on():
            await self.make_way_for_a_mode()
            option = self.other_mode(of)
            self.start_action("select.picture_mode", "select_option", of, option=option)
            await self.check()

    async def scene(self):
        await self.make_way_for_a_mode()
        site, random, of = self.site, self.random, self.random.choice(IDS)
        # A scene passes over an entity that shows its state already.
        backlight, contrast, volume = (
            (self.model[of][key] + random.randrange(98)) % 100 + 1
            for key in (BACKLIGHT, CONTRAST, VOLUME)
        )
        ends_off = self.is_on(of) and random.random() < 0.2
        states = [site.wanted("number.contrast", contrast, of)]
        if random.random() < 0.7:
            states.append(site.wanted("select.picture_mode", self.other_mode(of), of))
        self.expect(of, {POWER: OFF if ends_off else ON, CONTRAST: contrast})
        if ends_off:
            states.append(site.wanted("light", "off", of))
            self.unread.add(of)
        else:
            brightness = round(backlight * 2.55)
            states.append(site.wanted("light", "on", of, brightness=brightness))
            states.append(
                site.wanted("media_player", "on", of, volume_level=volume / 100)
            )
            self.expect(of, {BACKLIGHT: backlight, VOLUME: volume})
        random.shuffle(states)
        apart = random.choice((0, 0.05, 0.2))
        print(" ", [(s.entity_id, s.state, s.attributes) for s in states], apart)
        self.start(site.restore_in_order(states, apart))
        await self.check()

    async def step_after_the_remote(self):
        if of := self.any_that_is_on():
            await self.check()
            await asyncio.sleep(12)
            volume = self.site.line[of][VOLUME] = self.random.randrange(1, 100)
            self.expect(of, {VOLUME: volume})
            # A reply that is already on its way counts as a fresh read.
            await asyncio.sleep(0.5)
            await self.step_volume(of)

    async def set_while_off(self):
        if off := [of for of in IDS if not self.is_on(of)]:
            await self.check()
            await asyncio.sleep(APART)
            value = (self.model[off[0]][CONTRAST] + 1) % 100
            with fails_with("powered_off"):
                await self.site.call(
                    "number.contrast", "set_value", off[0], value=value
                )

    async def restart(self):
        await self.check()
        await self.site.reload()
        await self.check()

    def differences(self):
        found = []
        for of, model in self.model.items():
            actual, shown = self.in_force(of), self.shown(of)
            for key in (POWER, *SETTINGS) if self.is_on(of) else [POWER]:
                if actual[key] != model[key]:
                    found.append(f"{key} of {of} is {actual[key]}, not {model[key]}")
                if key != POWER and shown[key] != model[key]:
                    found.append(f"{key} of {of} shows {shown[key]}, not {model[key]}")
            light = self.site.state("light", of)
            if light != ("on" if self.is_on(of) else "off"):
                found.append(f"{of} shows {light}")
        return found

    async def check(self):
        """No action has failed, and the model is in force and shown."""
        if self.calls:
            _, stuck = await asyncio.wait(self.calls, timeout=120)
            assert not stuck
        while self.calls:
            self.calls.pop().result()
        print(f"{now():.2f} calls ended")
        await self.until_empty(self.differences, SHOWN_WITHIN)
        self.answers += [1] * sum(1 + len(SETTINGS) * self.is_on(of) for of in IDS)
        self.site.line.mend()
        if self.had_hiccup or self.waking:
            self.quiet_at = now() + QUIET_AFTER
        self.waking.clear()
        self.unread -= set(filter(self.is_on, IDS))
        self.had_hiccup = False

    async def finish(self):
        """Leave every monitor on, with all that was asked for saved."""
        await self.check()
        self.start_action("homeassistant", "turn_on", AREA)
        self.expect(AREA, {POWER: ON})
        await self.check()
        # Saves that wait for their ration go out as the entry is unloaded.
        await self.site.reload()
        await self.until_empty(self.unsaved, 30)
        await self.check()

    def unsaved(self):
        return [
            f"{key} of {of} is saved as {saved}, not {model[key]}"
            for of, model in self.model.items()
            for key in SETTINGS
            if (saved := self.site.line[of].saved.values[key]) != model[key]
        ]
