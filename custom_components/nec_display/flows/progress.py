"""The base of the config flow's steps, which can work behind a progress bar."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)


class ProgressSteps(ConfigFlow):
    """Runs one piece of work at a time. Closing the dialog cancels it."""

    def __init__(self) -> None:
        """Start with no work."""
        self._work: asyncio.Task[None] | None = None
        self._work_ended = asyncio.Event()

    @property
    def _entry(self) -> ConfigEntry | None:
        """The entry that is being reconfigured."""
        return (
            self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
        )

    def _show_progress_of(
        self,
        work: Callable[[], Coroutine[Any, Any, None]],
        *,
        step_id: str,
        action: str,
        next_step_id: str,
    ) -> ConfigFlowResult:
        if self._work is None:
            self._work = self.hass.async_create_task(work(), eager_start=False)
            # The task is done a moment before Home Assistant moves the flow on. A
            # client that polled just then would move it on too, and finish it twice.
            self._work_ended.clear()
            self._work.add_done_callback(lambda _: self._work_ended.set())
        if not self._work_ended.is_set():
            return self.async_show_progress(
                step_id=step_id, progress_action=action, progress_task=self._work
            )
        ended, self._work = self._work, None
        ended.result()
        return self.async_show_progress_done(next_step_id=next_step_id)
