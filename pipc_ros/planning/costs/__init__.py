"""The planner's factors, one a file. Each is a whole batch, linearised in one compiled call."""
