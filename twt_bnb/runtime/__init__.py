"""What a call of the core may use: time, memory and threads."""
