"""`python -m modbot`."""

from modbot.cli.app import main

main()
