"""What every provider on a network needs: sending, retries, limits, a breaker and splitting."""
