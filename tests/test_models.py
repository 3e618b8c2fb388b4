"""Which family a model belongs to, and what follows from that."""

import asyncio
from dataclasses import replace

from homeassistant.exceptions import ServiceValidationError
import pytest

from custom_components.nec_display.protocol import command_settings, parameters
from custom_components.nec_display.protocol.families import FAMILIES, family_of
from custom_components.nec_display.protocol.faults import describe

from .helpers.site import INPUT, fails_with
from .rig import ROOT
from .simulator import PROFILES, Monitor

# Models that a source places in a family: tag, reply-paced, needs quiet, and names.
PLACED = [
    ("L40", False, False, "LCD4020 LCD4620 LCD5220 LCD6520 M40 M46"),
    ("V321", False, True, "V321 V461 LCD4215 LCD4215R"),
    ("PSX", False, False, "P401 P461 P521 P701 S401 S461 S521 M401 M461 M521"),
    ("PSX", False, False, "X461UN X461HB X431BT"),
    ("PV72", False, False, "P402 P462 P552 P702 V322 V421 V422 V423 V462 V463"),
    ("PV72", False, False, "V551 V552 V651 V652 V801 X401S X461S X462S X551S X552S"),
    ("PV72", False, False, "X462UNV X463UN X551UN"),
    ("G2", False, True, "P403 P463 P553 P703 P801 X464UN X464UNS X464UNV X554UN"),
    ("G2", False, True, "X554UNS X555UNS X555UNV UN551S UN551VS X474HB X754HB"),
    ("G3", True, True, "X551UHD X651UHD X841UHD X981UHD X651UHD-2 X841UHD-2 X981UHD-2"),
    ("G4", True, True, "P404 P484 P554 V404 V484 V554 V404-T V484-T V554-T"),
    ("G4", True, True, "UN462A UN462VA UN492S UN492VS UN552 UN552V UN552S UN552VS"),
    ("G5", False, True, "C431 C501 C551"),
    ("MME", False, False, "M431 M491 M551 M651 ME431 ME501 ME551 ME651"),
    ("M751", True, True, "M751 M861 M981"),
    ("E7", False, True, "E327 E437Q E507Q E557Q E657Q"),
    ("PN", True, True, "PN-ME432 PN-ME502 PN-ME552 PN-ME652"),
    ("PN", True, True, "PN-M432 PN-M502 PN-M552 PN-M652 PN-M752 PN-M862 PN-M982"),
    ("PN", True, True, "PN-P436 PN-P506 PN-P556 PN-P656 PN-P756"),
    ("PN", True, True, "PN-LC652 PN-LC752 PN-LC862"),
]
# Models that only inference places, or nothing does.
INFERRED = {
    "VQ": "V754Q V864Q V984Q C651Q C751Q C861Q C981Q",
    "E8": "E328 E438 E498 E558 E658 E758 E868 E988",
    "E": "E322 E422 E462 E323 E423 E463 E553 E424 E464 E436 E656",
    "MA": "MA431 MA491 MA551 P435 P495 P555",
    "PSX": "X461UNV",
    "PV72": "X462UN",
    "G2": "E705 E805 E905",
    "MME": "M321",
    "PN": "PN-M322 PN-ME982 PN-LA652 PN-LA752 PN-LA862",
    "unknown": "LCD8205 P551 X554HB C750Q C860Q CB651Q CB751Q WD551 PN-E329"
    " PN-UN553S PN-UN553V",
}
MODELS = {
    model: (tag, reply_paced, needs_quiet)
    for tag, reply_paced, needs_quiet, models in (
        *PLACED,
        *((tag, False, True, models) for tag, models in INFERRED.items()),
    )
    for model in models.split()
}


def named(model, like="V484", **changes):
    return Monitor(replace(PROFILES[like], model=model, **changes))


@pytest.mark.parametrize(
    "spelling", ["{}", "NEC MultiSync {}", "{}-AVT", "{}-PC", "{}-MPI", "{}-TMX9P"]
)
def test_each_model_has_its_family_and_pace(spelling):
    found = {model: family_of(spelling.format(model)) for model in MODELS}
    assert {
        model: (family.tag, family.reply_paced, family.needs_quiet)
        for model, family in found.items()
    } == MODELS


@pytest.mark.parametrize("model", ["PN-M401", "UX552"])
def test_the_older_pn_m_series_and_the_ux_series_have_no_family(model):
    assert family_of(model).tag == "unknown"


def test_no_family_hides_behind_another():
    assert {family_of(model) for model in MODELS} >= set(FAMILIES)


def test_the_docs_list_each_model_under_its_family():
    rows = (ROOT / "docs" / "monitors.md").read_text().splitlines()
    cells = [row.split(" | ") for row in rows if row.startswith("| ")]
    listed = {
        (model, row[0][2:].lower()) for row in cells for model in row[1].split(", ")
    }
    assert [
        model
        for model, (tag, *_) in MODELS.items()
        if (model, tag.lower()) not in listed
    ] == []


@pytest.mark.parametrize(
    ("model", "codes"),
    {
        "M40": [1, 2, 3, 5, 6, 7, 10, 12, 13, 14, 17],
        "V423": [1, 2, 3, 5, 6, 7, 12, 13, 14, 15, 17],
        "P703": [1, 2, 3, 5, 7, 12, 13, 14, 15, 16, 17, 18, 128],
        "UN551S": [1, 3, 12, 15, 17],
        "X555UNV": [1, 3, 12, 15, 17],
        "P404": [1, 3, 5, 12, 13, 15, 16, 17, 18, 135, 136],
        "UN462A": [1, 3, 5, 12, 13, 15, 16, 17, 18, 130, 135, 136],
        "C651Q": [13, 15, 16, 17, 18, 130, 135, 136],
        "V554Q": [13, 15, 16, 17, 18, 130, 135, 136],
        "E557Q": [1, 5, 9, 12, 17, 18, 130, 135],
        "E658": [1, 5, 9, 12, 17, 18, 130, 135],
        "E758": [1, 5, 12, 17, 18, 130, 135],
        "E988": [1, 5, 12, 17, 18, 130, 135],
        "E424": [1, 17, 18, 19],
        "PN-ME432": [17, 18, 130, 135, 137],
        "PN-P506": [13, 15, 17, 18, 136, 137],
        "PN-LC652": [1, 5, 13, 15, 17, 18, 130, 135, 137],
    }.items(),
)
def test_inputs(model, codes):
    assert list(family_of(model).inputs) == codes


@pytest.mark.parametrize(
    ("models", "programs", "has_events"),
    [
        ("M40 P461 V423 P703 UN551S X551UHD", 7, False),
        ("V484 UN552S C651Q", 30, True),
        ("M751 MA431 P555 PN-M432", 14, True),
        ("PN-ME432", 15, True),
        ("M551 ME431", 10, True),
        ("M321 PN-ME982", None, True),
    ],
)
def test_timers(models, programs, has_events):
    families = map(family_of, models.split())
    assert {(each.programs, each.timer_has_events) for each in families} == {
        (programs, has_events)
    }


@pytest.mark.parametrize(("model", "off"), [("P461", 3), ("V423", 3), ("V484", 1)])
def test_the_value_that_ends_a_tile_matrix(model, off):
    assert family_of(model).tiles_off == off


@pytest.mark.parametrize(
    ("model", "setting", "values"),
    [
        ("V423", parameters.PICTURE_MODE, [1, 3, 4, 5, 6, 7, 11, 12]),
        ("V484", parameters.PICTURE_MODE, [1, 3, 4, 5, 8, 9, 13, 14, 15, 16, 17]),
        ("E657Q", parameters.PICTURE_MODE, [4, 5, 8, 23, 24, 25, 26, 27]),
        ("E327", parameters.PICTURE_MODE, [4, 5, 8, 23, 24, 25]),
        ("PN-M432", parameters.PICTURE_MODE, [3, 8, 28, 29, 30, 31]),
        ("P461", parameters.ASPECT, [1, 2, 3, 4]),
        ("X431BT", parameters.ASPECT, [1, 2, 4, 5]),
        ("V423", parameters.ASPECT, [1, 2, 3, 4, 6, 7]),
        ("P703", parameters.ASPECT, [1, 2, 3, 4, 6, 7]),
        ("E327", parameters.ASPECT, [1, 2, 3, 4, 10, 11]),
        ("ME431", parameters.ASPECT, [1, 2, 3, 4, 7, 11]),
        ("PN-ME432", parameters.ASPECT, [1, 2, 3, 4, 7]),
        ("PN-LC652", parameters.ASPECT, [1, 2, 7]),
        ("V423", parameters.GAMMA, [1, 4, 5, 6, 7, 8]),
        ("PN-ME432", parameters.GAMMA, [1, 4, 5, 6, 7, 8]),
        ("V423", parameters.AUDIO_INPUT, [1, 2, 3, 4, 6, 7]),
        ("P703", parameters.AUDIO_INPUT, [1, 2, 3, 4, 6, 7, 8, 9, 10]),
        ("V484", parameters.AUDIO_INPUT, [1, 2, 4, 6, 7, 8, 10, 13, 14]),
        ("P461", parameters.PIP_MODE, [1, 2, 3, 4, 5, 6]),
        ("V423", parameters.PIP_MODE, [1, 2, 3, 4, 5, 6]),
        ("X431BT", parameters.PIP_MODE, [1, 2, 4, 6, 7, 8]),
        ("V484", parameters.PIP_MODE, [1, 2, 5]),
        ("P703", parameters.PICTURE_MODE, [1, 3, 4, 5, 8, 9]),
        ("PN-ME432", parameters.MENU_ROTATION, [0, 1, 3]),
        ("P461", parameters.FAN_CONTROL, [1, 2, 3, 4, 5, 6, 7]),
        ("V423", parameters.FAN_CONTROL, [1, 2, 3, 4, 5, 6, 7]),
        ("PN-P506", parameters.INPUT_DETECTION, [0, 1, 2, 4]),
        ("E328", parameters.INPUT_DETECTION, [0, 2, 4]),
        ("PN-ME432", parameters.KEY_LOCK_MODE, [1, 2, 3]),
        ("PN-ME432", command_settings.POWER_SAVE_MODE, [0, 2]),
        ("E657Q", parameters.KEY_LOCK, {1: "unlocked", 2: "locked"}),
        ("E328", parameters.SURROUND, {1: "off", 2: "on"}),
        ("PN-M432", parameters.SURROUND, {1: "off", 2: "on"}),
        ("PN-M432", parameters.AMBIENT_LIGHT_SENSING, {1: "off", 2: "on"}),
    ],
    ids=lambda each: getattr(each, "key", None),
)
def test_values(model, setting, values):
    choices = setting.choices(family_of(model), 0xFFFF)
    assert (choices if isinstance(values, dict) else list(choices)) == values


@pytest.mark.parametrize(
    ("model", "code", "words"),
    [
        ("P461", 0x71, "5 V supply (71)"),
        ("V321", 0x71, "12 V supply (71)"),
        ("V461", 0x72, "5 V supply (72)"),
        ("V461", 0x73, "24 V audio supply (73)"),
        ("M40", 0x78, "4.2 V supply (78)"),
        ("PN-M432", 0x7B, "USB-C over-current (7B)"),
        ("PN-P506", 0xEF, "Audio amplifier (EF)"),
    ],
)
def test_faults(model, code, words):
    assert describe([code], family_of(model)) == [words]


async def test_a_v484_needs_no_gap_and_has_its_media_player(install):
    site = await install("V484")
    assert "HDMI 3" not in site.sources()

    await site.dim(80)
    await asyncio.sleep(1)
    *_, sent, confirmed = (e.time for e in site.line.log if e.text[1:5] == "0010")
    assert 0 < confirmed - sent < 0.6

    await site.select_source("Media player")
    await asyncio.sleep(20)
    assert site.line.requests("E0060", "E1106") == ["E00600087"]
    assert site.attributes("media_player")["source"] == "Media player"
    assert site.line.disturbances == []


async def test_a_refused_input_name_may_come_with_terminal_00(install):
    monitor = Monitor("M551")
    monitor.input_names[17] = "Signage"
    monitor.replies["ACA040387"] = "BCB04030100"
    site = await install(monitor)
    assert "Signage" in site.sources()


@pytest.mark.parametrize(
    ("model", "entity", "lowest"),
    [("X461HB", "color_temperature", 3000), ("X841UHD", "human_sensing_wait", 30)],
)
async def test_a_range_that_starts_higher(install, model, entity, lowest):
    site = await install(named(model, "X841UHD"))
    await site.enable(f"number.{entity}")
    assert site.attributes(f"number.{entity}")["min"] == lowest


async def test_a_preset_is_a_source_but_no_second_picture(install):
    parameters = PROFILES["X841UHD"].parameters | {0x0273: (0x86, 17)}
    site = await install(named("X841UHD", "X841UHD", parameters=parameters))
    await site.enable("select.pip_input")
    options = site.attributes("select.pip_input")["options"]
    assert set(site.sources()) - set(options) == {"Preset 1", "Preset 2", "Preset 3"}


async def test_an_input_that_is_no_longer_offered_still_answers_to_its_name(install):
    site = await install(named("UN551S"))
    assert "Option" not in site.sources()
    await site.select_source("option")
    assert site.monitor[INPUT] == 13
    with fails_with("unknown_source"):
        await site.select_source("USB-C")


async def test_such_an_input_is_offered_if_the_monitor_names_it(install):
    site = await install(named("UN551S", "UN552S"))
    assert "Option" in site.sources()


async def test_options_that_know_inputs_by_earlier_names_still_apply(install):
    site = await install(
        named("V421", "P462", inputs=dict.fromkeys((1, 15, 16, 17), "")),
        sources=["DisplayPort 1", "DisplayPort 2", "HDMI 1"],
        source_names=[{"source": "HDMI 1", "name": "Laptop"}],
    )
    assert site.sources() == ["DisplayPort", "Laptop", "DisplayPort 2"]
    await site.select_source("Laptop")
    assert site.monitor[INPUT] == 17


async def test_an_option_still_answers_to_its_earlier_name(install):
    site = await install(named("X551UHD", "X841UHD"))
    await site.enable("select.surround", "select.pip_input")
    assert site.attributes("select.surround")["options"] == ["off", "on"]

    await site.call("select.surround", "select_option", option="low")
    await site.call("select.pip_input", "select_option", option="DVI")

    assert site.state("select.surround") == "on"
    assert (site.monitor[0x0234], site.monitor[0x0273]) == (2, 3)
    with pytest.raises(ServiceValidationError):
        await site.call("select.surround", "select_option", option="high")


async def test_an_option_that_the_full_manual_rules_out_is_refused(site):
    with pytest.raises(ServiceValidationError):
        await site.call("select.picture_mode", "select_option", option="cinema")
    assert site.writes() == []
