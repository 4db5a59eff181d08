"""A planner's questions about a plan: what it costs as it stands, what has changed, and when an order can be done."""
