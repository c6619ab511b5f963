"""The searches, and what they choose from."""
