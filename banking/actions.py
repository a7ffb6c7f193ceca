"""What the trail calls each step between the custodian and its payment systems."""
