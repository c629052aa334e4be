"""Times as people type and save them, for the ``timeext`` command."""
