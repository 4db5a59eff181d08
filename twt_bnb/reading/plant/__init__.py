"""The tables that a plant keeps beside its orders: machines, and their downtime."""
