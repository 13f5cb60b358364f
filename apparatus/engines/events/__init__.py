"""The event engine: the stages as simpy processes, wired together."""
