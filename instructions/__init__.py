"""The life of a payment instruction, from draft to executed."""
