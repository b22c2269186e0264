"""The factor of safety of a row of slices, in compiled code.

A negative factor is a code that says why the plane has none.
"""

import math

from dijkvak.core.arrays import Floats
from dijkvak.physics.slope import slices as k
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.stresses import Strips, inner, level, strip_at

OUTSIDE, NOT_DRIVEN, NO_CONVERGENCE, NOT_ALLOWED = -1.0, -2.0, -3.0, -4.0
TOLERANCE = 1e-5
NO_STRENGTH = 1e-3  # a factor that sinks below this is on its way to 0
LEAST_DRIVE = 1e-9  # of the weight; less is the rounding in a symmetric slide
GAUSS = 0.5 / math.sqrt(3)
STEEPEST_FORCE = 1.2  # rad; Spencer's false roots lie beyond this,
LOWEST_M = 0.2  # and below this


@inner()
def interface(g: Strips, x: float, z: float, tangent: float) -> tuple[float, float]:
    """Return the arm of the force between an arc and the bar, and the moment of its water part.

    That force acts in the vertical under the arc's centre (x, z). The arm is in m, and the moment
    in kNm/m.
    """
    stage, strip = len(g.water) - 1, strip_at(g.x, x)
    dx = x - g.x[strip]
    surface = level(g.tops, stage, strip, 0, dx)
    pivot = tangent + (surface - tangent) / 3
    low, top, moment = tangent, min(surface, level(g.lines, stage, strip, 0, dx)), 0.0
    while low < top:
        high = top
        for line in range(g.stages[stage, s.REFERENCE_LINES]):
            here = level(g.lines, stage, strip, 1 + 3 * line, dx)
            if low < here < high:
                high = here
        for side in range(-1, 2, 2):
            point = (low + high) / 2 + side * GAUSS * (high - low)
            pressure = s.water_pressure(g, stage, strip, dx, point)
            moment += pressure * (point - pivot) * (high - low) / 2
        low = high
    return z - pivot, moment


@inner()
def uplift_van(g: Strips, arcs: Floats, start: float, end: float, slices: Floats, n: int) -> float:
    """Return the factor of safety from the moment equilibrium of two arcs joined by a bar.

    For one circle that is Bishop's method.
    """
    x1, z1, x2, z2, tangent = arcs[0], arcs[1], arcs[2], arcs[3], arcs[4]
    arm1, arm2, drive = z1 - tangent, z2 - tangent, 0.0
    if (x1 < x2 or z1 != z2) and start < x1 and x2 < end:
        arm1, water1 = interface(g, x1, z1, tangent)
        arm2, water2 = interface(g, x2, z2, tangent)
        if min(arm1, arm2) <= 0:
            return OUTSIDE
        drive = water1 / arm1 - water2 / arm2
    elif x2 - x1 > k.THINNEST:
        return OUTSIDE

    # Only sloping slices with friction take part in the iteration, so those move to the front.
    fixed, estimate, mass, rubbing, lever1, lever2 = 0.0, 0.0, 0.0, 0, 1 / arm1, 1 / arm2
    for i in range(n):
        x, push, share = slices[i, k.X], slices[i, k.PUSH], slices[i, k.LENGTH]
        weight = slices[i, k.TOTAL] * slices[i, k.WIDTH]
        mass += weight
        if x1 <= x <= x2:
            drive += push
        else:
            cx, cz, lever = (x1, z1, lever1) if x < x1 else (x2, z2, lever2)
            drive += (weight * (cx - x) + push * (cz - slices[i, k.SURFACE])) * lever
            share *= (cz - tangent) * lever
        c, t, effective = slices[i, k.C], slices[i, k.T], slices[i, k.TOTAL] - slices[i, k.PORE]
        fixed += share * c
        if t > 0 and slices[i, k.DIP] == 0:
            fixed += share * t * effective
        elif t > 0:
            estimate += share * t * effective
            slices[rubbing, k.C], slices[rubbing, k.T] = c, t
            slices[rubbing, k.DIP], slices[rubbing, k.TOTAL] = slices[i, k.DIP], effective
            slices[rubbing, k.SHARE] = share * t
            rubbing += 1
    if not drive > LEAST_DRIVE * abs(mass):
        return NOT_DRIVEN
    return _iterate(slices, rubbing, fixed, drive, (fixed + estimate) / drive, arcs[5] > 0)


@inner(inline=True)
def normal_stress(slices: Floats, i: int, vertical: float, inverse: float) -> float:
    """Return the effective stress in kPa on the base of a slice, at a factor of 1 / `inverse`."""
    dip, mobilised = slices[i, k.DIP], slices[i, k.T] * inverse
    if dip < 0 and dip * (dip - 2 * mobilised) > 1:  # steeper than a passive wedge
        dip = mobilised - math.sqrt(1 + mobilised * mobilised)
    return (vertical - slices[i, k.C] * dip * inverse) / (1 + mobilised * dip)


@inner(inline=True)
def _iterate(
    slices: Floats, n: int, fixed: float, drive: float, factor: float, cutoff: bool
) -> float:
    """Return the factor that equals resistance over drive when it is itself used in the sum.

    The secant through the last two steps speeds up the iteration.
    """
    earlier, earlier_gap = 0.0, 0.0
    for step in range(100):
        if factor < NO_STRENGTH:
            return 0.0
        resisting, inverse = fixed, 1 / factor
        for i in range(n):
            normal = normal_stress(slices, i, slices[i, k.TOTAL], inverse)
            resisting += slices[i, k.SHARE] * (max(normal, 0.0) if cutoff else normal)
        gap = resisting / drive - factor
        if abs(gap) < TOLERANCE * factor:
            return factor + gap
        stretch = (factor - earlier) / (earlier_gap - gap) if step else 1.0
        earlier, earlier_gap = factor, gap
        factor += gap * (stretch if 0.3 < stretch < 4 and 8 * gap > -factor else 1.0)
    return NO_CONVERGENCE


@inner()
def spencer(slices: Floats, n: int) -> tuple[float, float]:
    """Return Spencer's factor of safety, and the angle in rad of the forces between slices.

    Newton's method solves the equilibrium of forces and that of moments together.
    """
    resisting, drive, turning = 0.0, 0.0, 0.0
    for i in range(n):
        width, effective = slices[i, k.WIDTH], slices[i, k.TOTAL] - slices[i, k.PORE]
        resisting += (
            (slices[i, k.C] + effective * slices[i, k.T]) * slices[i, k.LENGTH] ** 2 / width
        )
        drive += slices[i, k.TOTAL] * width * slices[i, k.DIP] + slices[i, k.PUSH]
        turning += slices[i, k.PUSH] * (slices[i, k.SURFACE] - slices[i, k.Z])
    if not drive > LEAST_DRIVE * resisting:
        return NOT_DRIVEN, math.nan
    if resisting == 0:
        return 0.0, math.nan
    factor, angle = resisting / drive, 0.1
    for _ in range(50):
        force, force_f, force_a, moment, moment_f, moment_a = 0.0, 0.0, 0.0, turning, 0.0, 0.0
        sin, cos, lowest = math.sin(angle), math.cos(angle), math.inf
        for i in range(n):
            length, t, push = slices[i, k.LENGTH], slices[i, k.T], slices[i, k.PUSH]
            weight, cos_a = slices[i, k.TOTAL] * slices[i, k.WIDTH], slices[i, k.WIDTH] / length
            sin_a = slices[i, k.DIP] * cos_a
            along, across = cos_a * cos + sin_a * sin, sin_a * cos - cos_a * sin
            normal = weight * cos_a - push * sin_a - slices[i, k.PORE] * length
            holds, m = slices[i, k.C] * length + normal * t, along + across * t / factor
            q = (weight * sin_a + push * cos_a - holds / factor) / m
            q_f = (holds + q * across * t) / (factor * factor * m)
            q_a = q * (along * t / factor - across) / m
            x, z = slices[i, k.X] - slices[0, k.X], slices[i, k.Z] - slices[0, k.Z]
            arm, lowest = x * sin + z * cos, min(lowest, m)
            force, force_f, force_a = force + q, force_f + q_f, force_a + q_a
            moment, moment_f = moment + q * arm, moment_f + q_f * arm
            moment_a += q_a * arm + q * (x * cos - z * sin)
        determinant = force_f * moment_a - force_a * moment_f
        step_f = (force_a * moment - force * moment_a) / determinant
        step_a = (force * moment_f - force_f * moment) / determinant
        excess = max(1.0, abs(step_a) / 0.1, abs(step_f) / (0.3 * factor))
        factor, angle = factor + step_f / excess, angle + step_a / excess
        if not abs(angle) <= STEEPEST_FORCE:
            break
        if abs(step_f) < TOLERANCE * factor and abs(step_a) < TOLERANCE:
            return (factor if lowest > LOWEST_M else NO_CONVERGENCE), angle
    return NO_CONVERGENCE, math.nan
