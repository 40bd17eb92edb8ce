"""The running bot: adapters in, pipeline, enforcer out."""
