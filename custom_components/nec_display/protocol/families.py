"""From a model name to its family: pacing, inputs and the schedule layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
import re

INPUT_NAMES = {
    1: "VGA",
    2: "RGB/HV",
    3: "DVI",
    5: "Video",
    6: "Video 2",
    7: "S-Video",
    9: "TV",
    10: "TV",
    12: "Component",
    13: "Option",
    14: "Component 2",
    15: "DisplayPort 1",
    16: "DisplayPort 2",
    17: "HDMI 1",
    18: "HDMI 2",
    19: "HDMI 3",
    20: "USB",
    128: "DisplayPort 3",
    130: "HDMI 3",
    131: "HDMI 4",
    132: "Preset 1",
    133: "Preset 2",
    134: "Preset 3",
    135: "Media player",
    136: "Compute module",
    137: "USB-C",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """Models that behave alike. Those that share a manual share a tag."""

    tag: str
    # A second tag, for models whose values differ from the rest of their manual's.
    variant: str = ""
    models: str
    inputs: Mapping[int, str]
    # Inputs as an earlier version offered them, since automations may name them so.
    earlier_inputs: Mapping[int, str] = field(default_factory=dict)
    # Whether a whole manual for these very models rules out what it does not list.
    fully_documented: bool = False
    # True where the manual asks only for the reply, and not for 600 ms.
    reply_paced: bool = False
    # How many schedule programs there are, where the manual says.
    programs: int | None = None
    # Whether to send nothing for 15 s after a power command and 10 s after an input
    # change. False only where the manual sets no such time.
    needs_quiet: bool = True
    # Whether a timer program is likely to be one event, and not a pair of times.
    timer_has_events: bool = False
    # The input behind each code of the timer's short layout; None keeps the last.
    timer_inputs: Mapping[int, int | None] = field(
        default_factory=lambda: {0: 3, 1: 1, 2: 2, 3: 12, 4: 5, 5: 7, 7: None}
    )
    # The value of the tile matrix that turns it off and leaves no frame on the screen.
    tiles_off: int = 1
    # Whether HDMI reads back as 17 but is selected with 4.
    hdmi_is_set_as_4: bool = False
    # Whether the manual has inputs above 127 only under the second op code, 11-06.
    prefers_second_input_opcode: bool = False
    # Whether fan control has an offset, which belongs to the selected sensor.
    has_fan_offsets: bool = False
    # Self-diagnosis codes that mean something else here than on most models.
    fault_words: Mapping[int, str] = field(default_factory=dict)

    def input_name(self, code: int) -> str:
        """Return an input's usual name, or its number where we know none."""
        return self.inputs.get(code) or INPUT_NAMES.get(code) or str(code)

    def row_in[T](self, table: Mapping[str, T]) -> T | None:
        """Return its row of a table keyed by space-separated tags, variant first."""
        for own in (self.variant, self.tag):
            for tags, row in table.items():
                if own in tags.split():
                    return row
        return None


def _inputs(*codes: int, named: Mapping[int, str] | None = None) -> dict[int, str]:
    inputs = {code: INPUT_NAMES[code] for code in codes} | dict(named or {})
    return dict(sorted(inputs.items()))


def _inferred(family: Family, models: str) -> Family:
    """Lend a family's values to models that only look like it, at the safe pace."""
    return replace(
        family,
        models=models,
        fully_documented=False,
        reply_paced=False,
        needs_quiet=True,
        programs=None,
    )


_OLD_INPUTS = (1, 2, 3, 5, 6, 7, 12, 13, 14)
_ONE_OF_EACH = {15: "DisplayPort", 17: "HDMI"}
_USUAL_INPUTS = _inputs(1, 3, 13, 15, 16, 17, 18, 130)

UNKNOWN = Family(tag="unknown", models="", inputs=_USUAL_INPUTS)

_L40 = Family(
    tag="L40",
    models=r"LCD(40|46|52|65)20|M4[06](?!\d)",
    inputs=_inputs(*_OLD_INPUTS, 10, named={17: "HDMI"}),
    programs=7,
    needs_quiet=False,
    timer_inputs={0: 3, 1: 1, 2: 2, 3: 17, 4: 12, 5: 5, 6: 7, 7: 9, 8: 10, 9: 13},
    hdmi_is_set_as_4=True,
    fault_words={0x75: "3.3 V supply", 0x78: "4.2 V supply"},
)
_V321 = Family(
    tag="V321",
    models=r"V321|V461",
    inputs=_USUAL_INPUTS,
    fault_words={0x71: "12 V supply", 0x72: "5 V supply", 0x73: "24 V audio supply"},
)
_PSX = Family(
    tag="PSX",
    models=r"[PSM](401|461|521)|P701|X461UN(?!V)",
    inputs=_inputs(*_OLD_INPUTS, 10, named=_ONE_OF_EACH),
    fully_documented=True,
    programs=7,
    needs_quiet=False,
    tiles_off=3,
    hdmi_is_set_as_4=True,
    has_fan_offsets=True,
)
_PV72 = Family(
    tag="PV72",
    models=r"P(402|462|552|702)|V(322|42[23]|46[23]|55[12]|65[12]|801)"
    r"|X(401|46[12]|55[12])S|X462UNV|X(463|551)UN",
    inputs=_inputs(*_OLD_INPUTS, named=_ONE_OF_EACH),
    programs=7,
    needs_quiet=False,
    tiles_off=3,
    has_fan_offsets=True,
)
_G2 = Family(
    tag="G2",
    models=r"P(403|463|553|703|801)|X(464|554)UN|X(474|754)HB",
    inputs=_inputs(1, 2, 3, 5, 7, 12, 13, 14, 15, 16, 17, 18, 128),
    earlier_inputs=_USUAL_INPUTS,
    programs=7,
)
_G3 = Family(
    tag="G3",
    models=r"X(651|841|981)UHD",
    inputs=_inputs(
        13, 15, 16, 17, 18, 130, 131, 132, 133, 134, named={3: "DVI 1", 4: "DVI 2"}
    ),
    fully_documented=True,
    reply_paced=True,
    programs=7,
    prefers_second_input_opcode=True,
)
_G4 = Family(
    tag="G4",
    models=r"UN(462|492|552)",
    inputs=_inputs(1, 3, 5, 12, 13, 15, 16, 17, 18, 130, 135, 136),
    reply_paced=True,
    programs=30,
    timer_has_events=True,
)
# Thought to be a G4, but with no manual to say so it keeps the safe pace.
_VQ = Family(
    tag="VQ",
    models=r"V\d\d4Q",
    inputs=_inputs(13, 15, 16, 17, 18, 130, 135, 136),
    programs=30,
    timer_has_events=True,
)
_MME = Family(
    tag="MME",
    models=r"M(431|491|551|651)",
    inputs=_inputs(13, 15, 17, 18, 135, 136),
    fully_documented=True,
    programs=10,
    needs_quiet=False,
    timer_has_events=True,
)
_E7 = Family(
    tag="E7",
    models=r"E\d\d7",
    inputs=_inputs(1, 9, 12, 17, 18, 130, named={5: "AV", 135: "USB"}),
)
_E8 = Family(
    tag="E8",
    models=r"E\d\d8",
    inputs=_inputs(1, 9, 12, 17, 18, 130, 135, named={5: "AV"}),
)
_PN_MP = Family(
    tag="PN",
    models=r"PN-M(432|502|552|652|752|862|982)|PN-P(436|506|556|656|756)",
    inputs=_inputs(13, 17, 18, 136, 137, named={15: "DisplayPort"}),
    earlier_inputs=_inputs(130, named={135: "Home"}),
    reply_paced=True,
    programs=14,
    timer_has_events=True,
)
_PN_ME = replace(
    _PN_MP,
    variant="PN-ME",
    models=r"PN-ME(432|502|552|652)",
    inputs=_inputs(17, 18, 130, 137, named={135: "Home"}),
    earlier_inputs=_inputs(13, 136, named={15: "DisplayPort"}),
    programs=15,
)
_PN_LC = Family(
    tag="PN",
    variant="PN-LC",
    models=r"PN-LC(652|752|862)",
    inputs=_inputs(1, 5, 13, 15, 17, 18, 130, 135, 137),
    earlier_inputs=_USUAL_INPUTS,
    reply_paced=True,
)

# A pattern matches the start of a name, so a bundle such as V484-MPI is its panel.
# The first match wins: M461, M551 and M751 belong to three families.
FAMILIES = (
    _L40,
    _V321,
    replace(_V321, models="LCD4215", fault_words={}),
    _PSX,
    replace(_PSX, variant="X431BT", models="X431BT"),
    replace(_PSX, variant="X461HB", models="X461HB"),
    _inferred(_PSX, "X461UNV"),
    _PV72,
    replace(_PV72, models="V421", earlier_inputs=_USUAL_INPUTS),
    _inferred(_PV72, "X462UN"),
    _G2,
    replace(_G2, models=r"X555UN|UN551", inputs=_inputs(1, 3, 12, 15, 17)),
    _inferred(_G2, r"E[789]05"),
    _G3,
    replace(
        _G3, models="X551UHD", earlier_inputs=_USUAL_INPUTS, fully_documented=False
    ),
    _G4,
    replace(
        _G4,
        models=r"[PV](404|484|554)(?!Q)",
        inputs=_inputs(1, 3, 5, 12, 13, 15, 16, 17, 18, 135, 136),
    ),
    _VQ,
    replace(_VQ, models=r"C(651|751|861|981)Q", earlier_inputs=_USUAL_INPUTS),
    Family(tag="G5", models=r"C(431|501|551)", inputs=_USUAL_INPUTS),
    Family(
        tag="M751",
        models=r"M(751|861|981)",
        inputs=_inputs(13, 15, 16, 17, 18, 136),
        fully_documented=True,
        reply_paced=True,
        programs=14,
        timer_has_events=True,
    ),
    _MME,
    replace(_MME, variant="ME", models=r"ME(431|501|551|651)"),
    _inferred(_MME, r"ME?\d\d1"),
    Family(
        tag="MA",
        models=r"MA(431|491|551)|P(435|495|555)",
        inputs=_USUAL_INPUTS | _inputs(136),
        programs=14,
        timer_has_events=True,
    ),
    Family(
        tag="E",
        models=r"E(322|422|462|323|423|463|553|424|464|436|656)",
        inputs=_inputs(1, 17, 18, 19),
        earlier_inputs=_inputs(3, 13, 15, 16),
    ),
    replace(_E7, variant="E327", models="E327"),
    _E7,
    replace(
        _E8,
        models=r"E(758|868|988)",
        inputs=_inputs(1, 12, 17, 18, 130, 135, named={5: "AV"}),
        earlier_inputs=_inputs(9),
    ),
    _E8,
    _PN_ME,
    _inferred(_PN_ME, r"PN-ME\d{3}"),
    _PN_MP,
    # An older PN-M series, whose numbers do not end in 2, speaks another protocol.
    _inferred(_PN_MP, r"PN-M\d\d2|PN-P\d{3}"),
    _PN_LC,
    _inferred(_PN_LC, r"PN-LA(652|752|862)"),
)


def family_of(model: str) -> Family:
    """Return the family of a model name."""
    name = re.sub(r"^(NEC|MULTISYNC|MULTEOS|\s)+", "", model.upper())
    return next((each for each in FAMILIES if re.match(each.models, name)), UNKNOWN)
