"""The inputs of the modifier, and those that stand for options."""

from dataclasses import dataclass, replace

from ..engine._host import OPTIONS, Option, Scope

HIGHEST_RESOLUTION = 4096
HIGHEST_MAX_VERTICES = 2**28
# These stand at the top of the modifier's panel, and the other options in a closed sub-panel.
_MAIN = ("fit", "resolution")
_KINDS = {bool: "BOOLEAN", int: "INT", float: "FLOAT", str: "STRING"}
_HIGHEST = {"resolution": HIGHEST_RESOLUTION, "max_vertices": HIGHEST_MAX_VERTICES}


@dataclass(frozen=True)
class Input:
    """An input without a description is hidden: the add-on keeps it up to date."""

    name: str
    kind: str
    default: object = None
    description: str = ""
    limits: tuple[float, float] | None = None
    subtype: str | None = None
    # Of a menu: value, label and tooltip. Inside the graph it is the position in this list.
    items: tuple[tuple[str, str, str], ...] = ()
    panel: str = ""

    def place_of(self, value: str) -> int:
        return [item[0] for item in self.items].index(value)


def _input_for(name: str, option: Option) -> Input:
    return Input(
        option.label,
        "MENU" if option.items else _KINDS[type(option.default)],
        option.default,
        option.description,
        (1, _HIGHEST[name]) if name in _HIGHEST else option.limits,
        "FACTOR" if option.limits == (0, 1) else None,
        option.items,
        "" if name in _MAIN or option.scope == Scope.SLIDERS else "Options",
    )


# By the name of the field of `Options`.
OF_OPTION = {
    name: _input_for(name, option)
    for name, option in OPTIONS.items()
    if option.scope != Scope.CHECK
}
RENDER_RESOLUTION = replace(
    OF_OPTION["resolution"], name="Render Resolution", description="The resolution in renders"
)
ON_TOP = (*(OF_OPTION[name] for name in _MAIN), RENDER_RESOLUTION)


def of_options(*names: str) -> tuple[Input, ...]:
    return tuple(OF_OPTION[name] for name in names)


# Keyframes and drivers address an input by its position here, so this order is part of the format.
COMMON = (
    OF_OPTION["resolution"],
    RENDER_RESOLUTION,
    *of_options("pass_through", "flip_u", "flip_v", "max_vertices", "fit", "spacing"),
)
