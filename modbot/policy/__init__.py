"""From verdicts, member and history to a decision. Pure: no I/O, and no clock."""
