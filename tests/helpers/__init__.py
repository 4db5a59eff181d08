"""What the tests share: oracles, generators and ways into the solver."""
