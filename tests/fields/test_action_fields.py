"""The fields of actions, as people type them and YAML passes them on."""

from datetime import date, time

from homeassistant.const import WEEKDAYS
from homeassistant.util.yaml import parse_yaml
from hypothesis import given, strategies as st

from custom_components.nec_display.fields.actions import (
    read_opcode,
    read_order,
    read_value,
)
from custom_components.nec_display.fields.schedules import (
    read_date,
    read_days,
    read_time,
)
from custom_components.nec_display.protocol.errors import Invalid
from tests.helpers.site import fails_with

READERS = (read_time, read_days, read_date, read_opcode, read_value, read_order)


def outcome(read, yaml):
    """Return what a field is read as, or the key of its error."""
    try:
        return read(parse_yaml(f"field: {yaml}")["field"])
    except Invalid as error:
        return error.reason


def misread(read, spellings):
    return {
        yaml: found
        for expected, each in spellings.items()
        for yaml in each
        if (found := outcome(read, yaml)) != expected
    }


def test_times():
    spellings = {
        time(8, 30): (
            *("08:30", "8:30", "8:30:59", "'8 : 30'", "'08:30:00.000'", "8:30 am"),
            *(
                "8.30",
                "'8.30'",
                "8,30",
                "0830",
                "'830'",
                "8h30",
                "8.30 Uhr",
                "08.30.00",
            ),
            *("\uff18\uff1a\uff13\uff10", "\u200e08:30", "\u201c08:30\u201d"),
        ),
        time(20, 30): (
            *("8:30 pm", "8:30PM", "8.30 p.m.", "8:30\u202fPM", "830p", "8:30:00 PM"),
            *("20:30 pm", "2030 hrs", "'2030'", "20:30h"),
        ),
        time(18, 15): ("18h15", "18 h 15", "18H15min", "18.15"),
        time(8, 5): ("'8:5'", "8.05"),
        time(8): ("8am", "8 A.M.", "8h", "8 o'clock", "8.00"),
        time(0, 5): ("12:05 AM", "0:05 am", "00:05", "'0005'"),
        time(12, 5): ("12:05 pm",),
        time(12): ("Noon", "12 pm"),
        time(0): ("midnight", "12am", "00:00"),
        "decimal_time": ("8.5", "'8.3'", "8,5 h"),
        "unquoted_time": ("1830", "24:00"),
        "invalid_time": (
            *("8", "'8'", "''", "true", "-90", "'24:00'", "'8:60'", "8.75", "8.125"),
            *("13:00 am", "0:30 pm", "08:30Z", "8:30-18:00", "'8:30.5'", "[8, 30]"),
            *(".inf", ".nan", "24:00:00", "pm"),
        ),
    }
    assert misread(read_time, spellings) == {}


def test_every_time_of_day_survives_yaml_without_quotes():
    for hour in range(24):
        for minute in range(60):
            for yaml in (f"{hour}:{minute:02}", f"{hour:02}:{minute:02}:00"):
                assert outcome(read_time, yaml) == time(hour, minute), yaml


def days(names):
    return frozenset(map(WEEKDAYS.index, names.split()))


def test_days():
    spellings = {
        days("mon"): ("Monday", "MON", "mon.", "Mondays", "every Monday", "[mo]"),
        days("mon tue wed thu fri"): (
            *("mon-fri", "Mon \u2013 Fri", "Monday to Friday", "M-F", "Mo.-Fr."),
            *("mon..fri", "from mon through fri", "weekdays", "Working days"),
            *("[mon-wed, Thurs, fri]", "every weekday"),
        ),
        days("sat sun"): (
            *("Sat, sun", "sat sun", "sat/sun", "Sat & Sun", "sat; sun;", "Weekend"),
            *("Saturday and Sunday", "week-ends", "on weekends"),
        ),
        days("fri sat sun mon"): ("fri-mon", "weekends, mon, fri"),
        days("tue wed"): ("Tues, Weds",),
        frozenset(range(7)): ("daily", "Every day", "all", "sun-sat"),
        frozenset(): ("[]", "null"),
        "ambiguous_day": ("T", "m-s"),
        "ambiguous_day_range": ("mon-wed-fri", "sun-sun"),
        "numbered_day": ("1", "1-5", "[0, 6]"),
        "invalid_day": (
            *("''", "','", "['']", "month", "mon-", "Montag", "false"),
            *("daily except sun", "{mon: false}", "[{mon: false}]"),
        ),
    }
    assert misread(read_days, spellings) == {}


def test_dates():
    spellings = {
        date(2026, 2, 1): ("2026-02-01", "'2026-02-01'", "2026/2/1", "20260201"),
        "invalid_date": ("01/02/2026", "2026112", "'2026-02-30'", "2100-01-01", "''"),
    }
    assert misread(read_date, spellings) == {}


def test_op_codes():
    spellings = {
        0x021A: ("02h, 1Ah", "02/1A", "02_1a", "02\u22121A", "\ufeff02-1A"),
        "invalid_opcode": ("-5", "[2, 26]", "10.1"),
    }
    assert misread(read_opcode, spellings) == {}


def test_values():
    spellings = {
        80: ("'080'", "'+80'", "'80.00'", "80,0", "0050H", "\uff18\uff10", "80\u200b"),
        6500: ("6 500", "6\u202f500", "6'500", "'6_500'"),
        "ambiguous_value": ("6,500", "'6.500'", "'1.000'"),
        "invalid_value": ("80%", "12h", "80,5", "8 0", "''", "[80]"),
    }
    assert misread(read_value, spellings) == {}


def test_monitor_ids_keep_their_order_through_rows():
    assert outcome(read_order, "[[4, 3], [], ['1-2', ''], 5]") == [4, 3, 1, 2, 5]
    assert read_order((2, 1)) == [2, 1]


@given(
    st.text("0123456789 :.,-hapmx\u00b2\u0663", max_size=12)
    | st.text()
    | st.integers()
    | st.floats()
)
def test_whatever_is_typed_is_read_or_refused_briefly(typed):
    for read in READERS:
        try:
            read(typed)
        except Invalid as error:
            details = error.details.values()
        else:
            continue
        assert all(len(each) <= 33 for each in details)


async def test_a_program_is_taken_as_typed_or_the_cause_is_named(install):
    site = await install("P461")
    typed = parse_yaml("{program: 1, on_time: 8.30, off_time: 8:30 pm, days: fri-Sun}")

    await site.act("set_schedule", **typed)

    assert site.line.requests("AC222") == ["AC22200081E141E0070060000000000000000"]
    for field, text, error in (
        ("on_time", 8.5, "decimal_time"),
        ("off_time", 1830, "unquoted_time"),
        ("days", "t", "ambiguous_day"),
        ("days", "mon-wed-fri", "ambiguous_day_range"),
        ("days", "1", "numbered_day"),
        ("days", "someday", "invalid_day"),
        ("date", "01/02/2026", "invalid_date"),
    ):
        with fails_with(error, str(text)):
            await site.act("set_schedule", **typed | {field: text})
    with fails_with("ambiguous_value", "1,000"):
        await site.act("set_parameter", opcode="00-10", value="1,000")
