"""The figures of the manual. `make figures` runs every module here but `studio`."""
