"""Tests of the config and options flows, and of DHCP discovery."""
