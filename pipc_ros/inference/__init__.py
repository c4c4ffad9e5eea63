"""The paper's mathematics, for any model: prior, factors, Laplace approximation and filters.

docs/method.md leads from the equations to these names, and docs/general-models.md shows their use.
"""

from pipc_ros.inference.checking import check_factor
from pipc_ros.inference.factor import Factor, NormalEquations, StartPrior
from pipc_ros.inference.filters import PolicyFilter, StateFilter
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.mode import Mode, find_mode
from pipc_ros.inference.model import ControlPrior, LinearSystem, Model, double_integrator
from pipc_ros.inference.posterior import Posterior, laplace

__all__ = [
    "ControlPrior",
    "Factor",
    "Horizon",
    "LinearSystem",
    "Mode",
    "Model",
    "NormalEquations",
    "PolicyFilter",
    "Posterior",
    "StartPrior",
    "StateFilter",
    "check_factor",
    "double_integrator",
    "find_mode",
    "laplace",
]
