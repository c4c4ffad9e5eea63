"""One colour for each thing, in every picture."""

ROBOT = "#2f6fc0"
BODY = "#8ea6c6"  # the links that no joint moves
STILL = "#c6c9ce"
MOVING = "#ee8a2e"
PATH = "#16325c"
HORIZON = "#d6246e"
GOAL = "#12925b"
INK = "#2b3038"
FAINT = "#e6e8ec"
