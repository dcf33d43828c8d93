"""Node groups that refine any polygon mesh."""
