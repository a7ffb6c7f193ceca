"""Authorization notices: who may sign what, and from when."""
