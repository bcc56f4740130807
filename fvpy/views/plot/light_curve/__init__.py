"""The light curve of an event list, on which good time is edited by eye."""
