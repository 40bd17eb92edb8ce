"""What every provider on a network needs: transport, retries, limits, a breaker and splitting."""
