"""What the bot and its moderators do about members: cases, jobs, appeals and the gate."""
