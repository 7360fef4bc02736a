"""What must be right for a verdict to be right, and nothing else."""
