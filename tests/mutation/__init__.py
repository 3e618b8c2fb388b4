"""Mutation testing, which `script/mutate` runs. No source file is changed on disk."""

from tests.rig import ROOT

CACHE = ROOT / ".mutation"
