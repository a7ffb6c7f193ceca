"""What the sample stories are told with: their days, their stage and their pictures."""
