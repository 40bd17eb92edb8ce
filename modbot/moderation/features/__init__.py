"""What the running bot does for features: their events, timers, posts and cases."""
