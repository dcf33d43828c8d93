"""Node groups that find and refine sheets, tubes and tori, at any resolution."""
