"""What the user says of a file, in flags or keywords."""
