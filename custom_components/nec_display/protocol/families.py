"""From a model name to its family: pacing, inputs and the schedule layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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


@dataclass(frozen=True, kw_only=True)
class Family:
    """Models that share a manual."""

    tag: str
    models: str
    inputs: Mapping[int, str]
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

    def input_name(self, code: int) -> str:
        """Return an input's usual name, or its number where we know none."""
        return self.inputs.get(code) or INPUT_NAMES.get(code) or str(code)


def _inputs(*codes: int, named: Mapping[int, str] | None = None) -> dict[int, str]:
    inputs = {code: INPUT_NAMES[code] for code in codes} | dict(named or {})
    return dict(sorted(inputs.items()))


_ONE_OF_EACH = {15: "DisplayPort", 17: "HDMI"}
_PSX_INPUTS = _inputs(1, 2, 3, 5, 6, 7, 10, 12, 13, 14, named=_ONE_OF_EACH)
_USUAL_INPUTS = _inputs(1, 3, 13, 15, 16, 17, 18, 130)

UNKNOWN = Family(tag="unknown", models="", inputs=_USUAL_INPUTS)

# The first match wins: M461, M551 and M751 belong to three families.
FAMILIES = (
    Family(
        tag="L40",
        models=r"LCD(40|46|52|65)20|M4[06](?!\d)",
        inputs=_PSX_INPUTS,
        needs_quiet=False,
        timer_inputs={0: 3, 1: 1, 2: 2, 3: 17, 4: 12, 5: 5, 6: 7, 7: 9, 8: 10, 9: 13},
    ),
    Family(
        tag="PSX",
        models=r"[PSM](401|461|521)|P701|X461(UN|HB)|X431BT",
        inputs=_PSX_INPUTS,
        programs=7,
        needs_quiet=False,
        tiles_off=3,
    ),
    Family(
        tag="PV72",
        needs_quiet=False,
        models=r"P(402|462|552|702)|V(322|42[23]|46[23]|55[12]|65[12]|801)"
        r"|X(401|46[12]|55[12])S|X(46[23]|551)UN",
        inputs=_inputs(1, 3, 5, 7, 12, 13, named=_ONE_OF_EACH),
    ),
    Family(tag="G2", models=r"P(403|463|553)|X754HB|E[789]05", inputs=_USUAL_INPUTS),
    Family(
        tag="G3",
        models=r"X(651|841|981)UHD",
        inputs=_inputs(
            13, 15, 16, 17, 18, 130, 131, 132, 133, 134, named={3: "DVI 1", 4: "DVI 2"}
        ),
        reply_paced=True,
        programs=7,
    ),
    Family(
        tag="G4",
        timer_has_events=True,
        models=r"UN552",
        inputs=_inputs(1, 3, 5, 12, 15, 16, 17, 18),
        reply_paced=True,
    ),
    # Thought to be a G4, but with no manual to say so it keeps the safe pace.
    Family(
        tag="VQ",
        timer_has_events=True,
        models=r"V\d\d4Q",
        inputs=_inputs(13, 15, 16, 17, 18, 130, 135, 136),
    ),
    Family(tag="G5", models=r"C431", inputs=_USUAL_INPUTS),
    Family(
        tag="M751",
        timer_has_events=True,
        models=r"M(751|861|981)",
        inputs=_inputs(13, 15, 16, 17, 18, 136),
        reply_paced=True,
        programs=14,
    ),
    Family(
        tag="MME",
        timer_has_events=True,
        needs_quiet=False,
        models=r"ME?\d\d1",
        inputs=_inputs(13, 15, 17, 18, 135, 136),
        programs=10,
    ),
    Family(
        tag="E7",
        models=r"E\d\d7",
        inputs=_inputs(1, 12, 17, 18, 130, named={5: "AV", 135: "USB"}),
    ),
    Family(
        tag="E8",
        needs_quiet=False,
        models=r"E\d\d8",
        inputs=_inputs(1, 9, 12, 17, 18, 130, 135, named={5: "AV"}),
    ),
    Family(
        tag="PN",
        timer_has_events=True,
        models=r"PN-(ME?|P)\d{3}",
        inputs=_inputs(
            13, 17, 18, 130, 136, 137, named={15: "DisplayPort", 135: "Home"}
        ),
        reply_paced=True,
    ),
)


def family_of(model: str) -> Family:
    """Return the family of a model name."""
    name = re.sub(r"^(NEC|MULTISYNC|MULTEOS|\s)+", "", model.upper())
    return next((each for each in FAMILIES if re.match(each.models, name)), UNKNOWN)
