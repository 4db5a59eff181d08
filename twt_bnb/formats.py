"""The names and versions of the stored formats."""

INSTANCE_FORMAT = {"format": "twt-bnb-instance", "version": 1}
RESULT_FORMAT = {"format": "twt-bnb-result", "version": 1}
BOUND_FORMAT = {"format": "twt-bnb-bound", "version": 1}
