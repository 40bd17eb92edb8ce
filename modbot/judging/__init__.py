"""The gathering of verdicts, from providers, libraries, detectors, images and feedback."""
