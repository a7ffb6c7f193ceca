"""What an installation tells those who run it: probes, metrics and logs."""
