"""The policy: rules, the ladder, risk levels and libraries.

Deciding is pure: it does no I/O and reads no clock. Only `libraries` reads files, when one is
compiled.
"""
