"""The two kinds of round that `test_stateful` plays."""

import pytest

pytest.register_assert_rewrite(
    *(f"{__name__}.{each}" for each in ("round", "calm", "rough"))
)
