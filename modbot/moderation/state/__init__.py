"""What a running bot holds in memory: its platforms, caches of the store, alerts and metrics."""
