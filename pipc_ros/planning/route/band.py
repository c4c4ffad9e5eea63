"""Relax a path like a stiff elastic band that obstacles repel.

The band minimises ∫ (1 + w φ(q) + ℓ² κ²) ds, where φ is the crowding, κ the curvature and ℓ the
space's scale. Each step is one damped Gauss-Newton step across the path, with its ends fixed.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbsv

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.planning.route.crowding import Crowding, crowding
from pipc_ros.planning.route.polyline import resample
from pipc_ros.planning.route.space import CALL_WORK, Job, Space

REPULSION = 4.0  # w


class _Band(NamedTuple):
    """A path's energy, and its normal equations in LAPACK's lower banded form, transposed."""

    points: Array  # (K, d)
    energy: float
    matrix: Array  # (K d, 2 d + 1)
    gradient: Array  # (K d,)


def relax(
    space: Space, points: Array, spacing: float, steps: int, repulsion: float = REPULSION
) -> Job[Array]:
    """Return the path after at most ``steps`` steps, evenly spaced. It may still collide."""
    if len(points) < 3:
        return points
    dof = points.shape[1]
    band = _linearise(space, points, repulsion)
    damping = 1.0
    for _ in range(steps):
        yield
        # The ends do not move, so their rows and columns are left out.
        matrix = band.matrix[dof:-dof].copy()
        matrix[:, 0] += damping * spacing / space.scale**2
        step = dpbsv(matrix.T, -band.gradient[dof:-dof], lower=1, overwrite_ab=1)[1]
        step = step.reshape(-1, dof)
        longest = np.sqrt(np.einsum("ij,ij->i", step, step).max())
        if not longest > 0.003 * space.scale:
            break
        moved = band.points.copy()
        # A longer step could carry the band through a thin wall.
        moved[1:-1] += step * min(1.0, 0.7 * space.scale / longest)
        moved = resample(moved, spacing, rounded=True).clip(space.lower, space.upper)
        moved[0], moved[-1] = points[0], points[-1]
        if len(moved) < 3:
            return moved
        trial = _linearise(space, moved, repulsion)
        gain = band.energy - trial.energy
        if gain <= 0.0:
            damping *= 8.0
            continue
        band, damping = trial, damping / 4.0
        if gain < 0.01 * space.scale:
            break
    return band.points


def _linearise(space: Space, points: Array, repulsion: float) -> _Band:
    count, dof = points.shape
    near = _crowding_beside(space, points) if space.is_planar else crowding(space, points)
    matrix, gradient = np.zeros((count * dof, 2 * dof + 1)), np.zeros(count * dof)
    energy = _assemble(points, *near, repulsion, space.scale**2, matrix, gradient)
    space.charge(5.0 * CALL_WORK + count * dof * (60.0 + 20.0 * dof))
    return _Band(points, energy, matrix, gradient)


def _crowding_beside(space: Space, points: Array) -> Crowding:
    """Feel with a smaller base to each side of the path.

    A disc knows only its nearest wall, so in a gap it would be thrown from one to the other.
    """
    heading = np.gradient(points, axis=0)
    offset = 0.5 * min(space.radius, space.margin)
    aside = heading[:, ::-1] * [-offset, offset] / (np.hypot(*heading.T)[:, None] + 1e-12)
    left, right = crowding(space, points + aside, offset), crowding(space, points - aside, offset)
    return Crowding(*(a + b for a, b in zip(left, right, strict=True)))


@kernel
def _assemble(
    points: Array,
    price: Array,
    slope: Array,
    hessian: Array,
    repulsion: float,
    stiffness: float,
    matrix: Array,
    gradient: Array,
) -> float:
    """Return the energy, and add its gradient across the path and its Hessian."""
    count, dof = points.shape
    lengths, tangents = np.empty(count - 1), np.empty((count - 1, dof))
    energy = 0.0
    for k in range(count - 1):
        squared = 1e-18
        for j in range(dof):
            squared += (points[k + 1, j] - points[k, j]) ** 2
        lengths[k] = np.sqrt(squared)
        tension = 1.0 + 0.5 * repulsion * (price[k] + price[k + 1])
        energy += tension * lengths[k]
        for j in range(dof):
            here, ahead = k * dof + j, (k + 1) * dof + j
            tangents[k, j] = (points[k + 1, j] - points[k, j]) / lengths[k]
            gradient[here] -= tension * tangents[k, j]
            gradient[ahead] += tension * tangents[k, j]
            matrix[here, 0] += tension / lengths[k]
            matrix[ahead, 0] += tension / lengths[k]
            matrix[here, dof] -= tension / lengths[k]

    for k in range(1, count - 1):
        length = 0.5 * (lengths[k - 1] + lengths[k])
        back, forth = 1.0 / lengths[k - 1], 1.0 / lengths[k]
        bending, weight = 2.0 * stiffness / length, 2.0 * repulsion * length
        for i in range(dof):
            behind, here, ahead = (k - 1) * dof + i, k * dof + i, (k + 1) * dof + i
            turn = tangents[k, i] - tangents[k - 1, i]
            energy += 0.5 * bending * turn * turn
            gradient[behind] += bending * turn * back
            gradient[here] += weight * slope[k, i] - bending * turn * (back + forth)
            gradient[ahead] += bending * turn * forth
            matrix[behind, 0] += bending * back * back
            matrix[here, 0] += bending * (back + forth) ** 2
            matrix[ahead, 0] += bending * forth * forth
            matrix[behind, dof] -= bending * back * (back + forth)
            matrix[here, dof] -= bending * forth * (back + forth)
            matrix[behind, 2 * dof] += bending * back * forth
            # Points could lower the sum by sliding out of a crowded place, which moves no path.
            slide = 25.0 * bending * back * forth * (tangents[k, i] + tangents[k - 1, i])
            for j in range(i, dof):
                along = slide * (tangents[k, j] + tangents[k - 1, j])
                matrix[here, j - i] += weight * hessian[k, i, j] + along
    return energy
