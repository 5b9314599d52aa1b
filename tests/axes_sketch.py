"""The glossary's sketch of the axes and the soil springs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

INK, LOCAL, SPRING, SOIL, STEEL = "#222222", "#1f5fa8", "#b3541e", "#f4ecdc", "#c9d1d9"


def label(axes, at, text, colour=INK, ha="center", va="center"):
    axes.text(*at, text, color=colour, ha=ha, va=va, fontsize=10)


def arrow(axes, start, end, colour=INK, style="-|>"):
    look = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def spring(axes, start, end):
    """A zigzag from the pipe to a bar, which is the ground."""
    start, along = np.array(start), np.subtract(end, start)
    across = np.array([-along[1], along[0]]) / np.hypot(*along)
    places = [0, 0.2, *np.linspace(0.25, 0.75, 6), 0.8, 1]
    sides = [0, 0, *[0.13, -0.13] * 3, 0, 0]
    axes.plot(*(start + np.outer(places, along) + np.outer(sides, across)).T, color=SPRING, lw=1.3)
    axes.plot(*(end + np.outer([-0.25, 0.25], across)).T, color=SPRING, lw=3)


def ground(axes, title):
    axes.set(xlim=(-3, 3), ylim=(-2.5, 3), aspect="equal", title=title)
    axes.add_patch(Rectangle((-3, -2.5), 6, 4.9, color=SOIL, lw=0))
    axes.plot([-3, 3], [2.4, 2.4], color=INK, lw=1)
    for side, name in ((1, "uplift"), (-1, "bearing")):
        spring(axes, (0, 0.6 * side), (0, 1.8 * side))
        label(axes, (0, 2.08 * side), name, SPRING)


def side_view(axes):
    ground(axes, "Side view")
    axes.add_patch(Rectangle((-3.1, -0.6), 6.2, 1.2, fc=STEEL, ec=INK))
    axes.plot([-1, -1], [-0.6, -1], color=SPRING, lw=1.3)
    spring(axes, (-1, -1), (-2.3, -1))
    label(axes, (-1.65, -1.45), "axial", SPRING)
    arrow(axes, (1, 0), (2.6, 0), LOCAL)
    arrow(axes, (1, 0), (1, 1.4), LOCAL)
    label(axes, (1.9, -0.28), "axial (chainage)", LOCAL)
    label(axes, (1.12, 1.3), "vertical", LOCAL, "left")
    for end, name, at in (((2.5, -2.1), "x", (2.68, -2.1)), ((1.6, -1.2), "z", (1.6, -1.03))):
        arrow(axes, (1.6, -2.1), end)
        label(axes, at, name)
    arrow(axes, (1.6, -2.1), (2.2, -1.65))
    label(axes, (2.35, -1.55), "y")


def cross_section(axes):
    ground(axes, "Looking along the chainage")
    axes.add_patch(Circle((0, 0), 0.6, fc=STEEL, ec=INK))
    spring(axes, (0.6, 0), (1.8, 0))
    label(axes, (1.3, -0.5), "lateral", SPRING)
    arrow(axes, (0, 0), (-1.5, 0), LOCAL)
    label(axes, (-1.5, -0.28), "lateral (left)", LOCAL)
    label(axes, (0.95, 0.72), "crown")
    label(axes, (-0.85, -0.78), "invert")
    axes.plot([-1.5, 0], [0.6, 0.6], [1.8, 2.6], [0, 0], color=INK, lw=0.6, ls=":")
    arrow(axes, (-1.3, 0.6), (-1.3, 2.4), style="<|-|>")
    arrow(axes, (2.4, 0), (2.4, 2.4), style="<|-|>")
    label(axes, (-1.42, 1.5), "cover h", ha="right")
    label(axes, (2.28, 1.5), "depth H", ha="right")


def spring_law(axes):
    axes.set(xlim=(-3, 3), ylim=(-2.5, 3), aspect="equal", title="Each spring")
    arrow(axes, (-2.5, -1.6), (2.9, -1.6))
    arrow(axes, (-2.5, -1.6), (-2.5, 2.3))
    axes.plot([-2.5, -1, 2.6], [-1.6, 1.2, 1.2], color=SPRING, lw=2)
    axes.plot([-1, -1], [-1.6, 1.2], color=INK, lw=0.6, ls=":")
    arrow(axes, (1.8, 1.2), (0.5, -1.23), SPRING)
    label(axes, (-2.35, 2.2), "force per length of pipe", ha="left")
    label(axes, (0.8, 1.45), "resistance", SPRING)
    label(axes, (1.3, -0.2), "unloading", SPRING, "left")
    label(axes, (-1.2, -1.75), "yield\ndisplacement", SPRING, va="top")
    label(axes, (2.9, -1.75), "pipe less\nground movement", ha="right", va="top")


def draw(path):
    figure = Figure(figsize=(10.5, 3.6), dpi=130, layout="constrained")
    for axes, panel in zip(figure.subplots(1, 3), (side_view, cross_section, spring_law), strict=True):
        axes.set_axis_off()
        panel(axes)
    figure.savefig(path)
