"""Lays out what the bot says about cases. Pure: values in, cards out."""
