"""The lists against which payments are supervised."""
