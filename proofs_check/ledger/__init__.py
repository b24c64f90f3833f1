"""The paper, claim by claim. Its formulas stand here exactly as printed, and nowhere else in the project."""
