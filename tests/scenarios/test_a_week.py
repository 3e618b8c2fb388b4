"""A week in a shop window that nobody watches. Summer time begins on its Sunday."""

import asyncio

import pytest

from tests.helpers.alerts import restart
from tests.simulator.monitor import OFF
from tests.simulator.record import POWER

HOURS = [
    {"days": "mon-thu", "on_time": "09:00", "off_time": "13:00"},
    {"days": "fri, sat", "on_time": "22:00", "off_time": "02:00"},
]
DAYS = {"Wed": 24, "Thu": 25, "Fri": 26, "Sat": 27, "Sun": 28, "Mon": 29, "Tue": 30}
# Off and on by turns.
SWITCHES = [
    "Wed 13:00",
    *("Thu 09:00", "Thu 13:00"),
    *("Fri 22:00", "Sat 02:00"),
    *("Sat 22:00", "Sun 02:00"),
    *("Mon 09:00", "Mon 13:00"),
    *("Tue 09:00", "Tue 13:00"),
]


def on(when):
    day, time = when.split()
    return f"2027-03-{DAYS[day]} {time}"


async def have_troubles(site, until):
    await until("Thu 10:00")
    site.monitor.faults = [0x80]
    await until("Fri 23:00")
    site.monitor.lose_signal()
    await until("Sat 23:00")
    site.monitor.regain_signal()
    await until("Mon 12:00")
    await site.port.unplug()
    await until("Mon 14:00")
    await site.port.plug()


@pytest.mark.timeout(600)
@pytest.mark.parametrize("has_troubles", [False, True])
async def test_a_week_of_opening_hours(calendar, install, listen, has_troubles):
    calendar.jump_to(on("Wed 10:00"))
    site = await install("M551")
    monitor, heard = site.monitor, await listen(device_id=site.device().id)
    await site.act("set_opening_hours", hours=HOURS)

    async def until(when):
        await calendar.sleep_until(on(when))

    async def live():
        await until("Thu 11:00")
        site.line.lose_mains()
        monitor.clock = "00010106000000"
        await asyncio.sleep(5)
        site.line.regain_mains()
        await until("Sat 01:00")
        await restart(site, down_for=2 * 3600)
        await calendar.sleep_until("2027-03-31 08:55")

    async def check_each_switch():
        for index, when in enumerate(SWITCHES):
            await asyncio.sleep(calendar.seconds_until(on(when)) - 5)
            was_off = monitor.power == OFF
            await asyncio.sleep(125)
            assert (was_off, monitor.power == OFF) == (index % 2, not index % 2), when

    troubles = [have_troubles(site, until)] if has_troubles else []
    await asyncio.gather(live(), check_each_switch(), *troubles)

    changes = [each for each in monitor.record.changes if each.key == POWER]
    assert sum(each.after == OFF for each in changes) == 6
    alerts = ["fault_detected", "signal_lost", "recovered", "unreachable", "recovered"]
    assert heard.take() == (alerts if has_troubles else [])
