"""Evidence packs, signed checkpoints and the nightly check, which draw on several apps."""
