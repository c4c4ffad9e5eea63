"""The errors that this package raises on purpose."""


class PipcError(Exception):
    """Base of every error here. The message is one line and names the cause."""


class ConfigError(PipcError, ValueError):
    """A parameter or a parameter file breaks a rule."""


class RobotError(PipcError, ValueError):
    """A robot description cannot be used."""


class SceneError(PipcError, ValueError):
    """An obstacle, a map, a scene or a scenario cannot be used."""


class GoalError(PipcError, ValueError):
    """A goal is refused. The previous goal, if any, is unaffected."""


class StateError(PipcError, ValueError):
    """A measurement or its time cannot be used."""


class ModelError(PipcError, ValueError):
    """A system, a prior or a factor is ill-formed."""


class SolverError(PipcError):
    """The posterior could not be computed."""
