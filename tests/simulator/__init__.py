"""NEC monitors on a pty or a loopback TCP port.

It has its own frame code and tables, written from the manuals, and imports nothing
from the integration: a shared mistake would agree with itself.
"""

from .line import Line
from .monitor import Monitor
from .ports import PtyPort, TcpPort
from .profiles import PROFILES, Profile

__all__ = ["PROFILES", "Line", "Monitor", "Profile", "PtyPort", "TcpPort"]
