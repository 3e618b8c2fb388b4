"""Actions that take more than setting a value: keys, the timer, tiles and backups.

A function that takes a `JobContext` is a job for one monitor. One that takes a `Screen`
runs such jobs on it, or asks it for values.
"""
