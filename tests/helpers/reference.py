"""Reference data that is kept outside the repository. Tests skip without it."""

from tests.rig import ROOT

SHARED = ROOT.parent / "shared" / "protocol"
