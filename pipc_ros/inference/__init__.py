"""The paper's mathematics, for any model: prior, factors, Laplace approximation and filters.

docs/method.md leads from the equations to these names, and docs/general-models.md shows their use.
"""

from pipc_ros.inference.checking import check_factor
from pipc_ros.inference.factor import Factor, NormalEquations, StartPrior
from pipc_ros.inference.filters import PolicyFilter, StateFilter
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.mode import Mode, find_mode
from pipc_ros.inference.model import ControlPrior, LinearSystem, Model, double_integrator
from pipc_ros.inference.nonlinear import NonlinearModel
from pipc_ros.inference.posterior import Posterior, laplace
from pipc_ros.inference.replanner import Replanner
from pipc_ros.inference.user_factors import FunctionFactor, GtsamFactor, RunningFactor

__all__ = [
    "ControlPrior",
    "Factor",
    "FunctionFactor",
    "GtsamFactor",
    "Horizon",
    "LinearSystem",
    "Mode",
    "Model",
    "NonlinearModel",
    "NormalEquations",
    "PolicyFilter",
    "Posterior",
    "Replanner",
    "RunningFactor",
    "StartPrior",
    "StateFilter",
    "check_factor",
    "double_integrator",
    "find_mode",
    "laplace",
]
