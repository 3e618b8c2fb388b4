"""Actions that take more than setting a value: keys, the timer, tiles and backups.

Each is a coroutine that runs jobs on a `Screen`, or asks it for values.
"""
