"""A real Home Assistant and the simulator, each in a process of its own.

The demo, the benchmark and the end-to-end tests are built from these.
"""

from pathlib import Path

ROOT = Path(__file__).parents[2]
INTEGRATION = ROOT / "custom_components" / "nec_display"
