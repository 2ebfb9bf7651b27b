"""Steel girders and bridges from first principles, by dense sweeps. Lengths are in m and forces in kgf."""

import numpy as np

STEEL, CONCRETE = 7850, 2400


def impact(length):
    return 1 + 20 / (50 + length)


def rectangles(plates, angles, x, span):
    """(width, height, underside) of all that is present at x, each pair of angles as its two legs."""
    plates, angles = (
        [each for each in items if each.get("start", 0) <= x <= each.get("end", span)] for items in (plates, angles)
    )
    pieces = [(each["b"], each["h"], each["y"]) for each in plates]
    for each in angles:
        level_leg = each["y"] + (each["h"] - each["t"]) * (each["part"] == "top")
        pieces += [(2 * each["t"], each["h"], each["y"]), (2 * (each["b"] - each["t"]), each["t"], level_leg)]
    return plates, angles, np.array(pieces).T


def capacity(plates, angles, x, span, compression=1200):
    """The allowable moment and shear at x, and the weight per length."""
    plates, angles, (b, h, y) = rectangles(plates, angles, x, span)
    area = (b * h).sum()
    axis = (b * h * (y + h / 2)).sum() / area
    inertia = (b * ((y + h - axis) ** 3 - (y - axis) ** 3)).sum() / 3
    widths = [(each["b"], each["holes"]) for each in plates if each["part"] == "bottom"]
    widths = widths or [(a["b"] + a["h"] - a["t"], a["holes"]) for a in angles if a["part"] == "bottom"]
    net = min(1 - holes / width for width, holes in widths)
    moment = 1e4 * inertia * min(compression / ((y + h).max() - axis), 1300 * net / (axis - y.min()))
    (web,) = (each for each in plates if each["part"] == "web")
    return moment, 1e7 * web["b"] * (web["h"] - web["holes"]), STEEL * area


def moment_line(x, u, span):
    return np.where((u >= 0) & (u <= span), np.minimum(u * (span - x), x * (span - u)) / span, 0)


def shear_line(x, u, span):
    return np.where((u >= 0) & (u <= span), (u >= x - 1e-12) - u / span, 0)


def train_effect(line, x, span, axles):
    offsets, loads = np.array(axles).T
    firsts = np.concatenate([np.linspace(-15, span + 15, 200), x + offsets, x - offsets])[:, None]
    return max((line(x, firsts + way * offsets, span) @ loads).max() for way in (1, -1))


def beam_rating(plates, angles, span, dead, *, axles=None, line_load=0, uniform=0, crowd=0, compression=1200):
    """The least rating of a simple span, and its greatest reaction from live load."""
    ends = [each[key] for each in (*plates, *angles) for key in ("start", "end") if key in each]
    places = np.concatenate([np.linspace(0, span, 61), np.add.outer(ends, [-1e-6, 1e-6]).ravel()])
    places = [x for x in places if 0 <= x <= span and not any(abs(x - end) < 1e-7 for end in ends)]
    u = np.linspace(0, span, 4001)
    u = (u[1:] + u[:-1]) / 2
    ratings, reaction = [], 0
    for x in places:
        moment, shear, _ = capacity(plates, angles, x, span, compression)
        for line, at, allowed in ((moment_line, x, moment), (shear_line, min(x, span - x), shear)):
            ordinates = line(at, u, span)
            positive = np.maximum(ordinates, 0).mean() * span
            traffic = train_effect(line, at, span, axles) if axles else line_load * line(at, at, span)
            live = impact(span) * (traffic + uniform * positive) + crowd * positive
            if live > 1e-6:
                ratings.append((allowed - dead * ordinates.mean() * span) / live)
            reaction = max(reaction, live if line is shear_line else 0)
    return min(ratings), reaction


def reaction_line(supports, number, z):
    """By the lever rule: straight between supports, and on past the outer ones."""
    supports, z = np.array(supports), np.asarray(z, float)
    bay = np.clip(np.searchsorted(supports, z) - 1, 0, len(supports) - 2)
    share = (z - supports[bay]) / (supports[bay + 1] - supports[bay])
    return (bay == number) * (1 - share) + (bay + 1 == number) * share


def across(line, left, right):
    z = np.linspace(left, right, 4001)
    return line((z[1:] + z[:-1]) / 2) * (right - left) / 4000


def worst_wheels(line, left, right, track, most):
    """The greatest sum of ordinates, with up to `most` lorries 2.75 m apart and no tyre past a kerb."""
    best = 0
    for count in range(1, most + 1):
        wheels = np.add.outer(2.75 * np.arange(count), [0, track]).ravel()
        if (room := right - left - 0.5 - wheels[-1]) >= 0:
            places = left + 0.25 + np.linspace(0, room, 8001)[:, None] + wheels
            best = max(best, np.maximum(line(places), 0).sum(axis=1).max())
    return best
