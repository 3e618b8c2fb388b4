"""Readings of several requests, from a monitor and from a stored transcript."""

import pytest

from custom_components.nec_display.control.monitor.sequence import RequestSequence
from custom_components.nec_display.protocol.errors import NoReply, NotReady
from custom_components.nec_display.protocol.messages import get_parameter
from custom_components.nec_display.protocol.parameters import CONTRAST, VOLUME
from tests.helpers.desk import get

FIRST, SECOND = get_parameter(CONTRAST.opcode), get_parameter(VOLUME.opcode)


async def either(ask):
    try:
        return await ask(FIRST)
    except NotReady:
        return await ask(SECOND)


@pytest.mark.parametrize(("known", "follows"), [([], SECOND), ([get(CONTRAST)], None)])
def test_null_leads_to_another_form_only_if_the_first_has_never_worked(known, follows):
    sequence = RequestSequence(either, known)
    sequence.take(NotReady())
    assert sequence.request is follows


def test_a_request_that_a_transcript_lacks_counts_as_unanswered():
    sequence = RequestSequence(either)
    sequence.replay([])
    assert type(sequence.error) is NoReply


def test_a_stored_reply_that_is_no_valid_text_costs_only_its_own_value(quiet):
    stored = quiet.stored()
    stored.transcripts[CONTRAST.key] = [(get(CONTRAST), "D\ud800")]
    quiet.start(stored)
    assert quiet.monitor.value(CONTRAST) is None
    assert quiet.monitor.value(VOLUME).value == quiet.panel[VOLUME.opcode]
