"""What the parts of a running bot share."""
