"""Tests of frames and of the link, and the fuzzer."""
