"""The hash-chained trail of every change and every refused attempt."""
