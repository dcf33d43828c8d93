"""The rows of options, in one order for the sidebar, the redo panel and the modifier."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.types import NodesModifier, UILayout

from .._graphs import inputs
from .._graphs.curve import bevel_inputs
from .._modifier import sockets
from ..engine import Scheme, SubdivisionError
from ..engine._host import FAMILIES, OPTIONS, Family, Parameter, Scope, is_symmetric
from . import settings
from .menus import draw_scheme_menu
from .widgets import labelled

_INPUT_NAMES = {field: each.name for field, each in inputs.OF_OPTION.items()}
CURVE_TYPES = {"CURVE", "CURVES", "GREASEPENCIL"}
_SURFACE_TYPES = {"MESH", "SURFACE"}


@dataclass(frozen=True)
class Rows:
    """`owner` is a modifier, or else the sidebar's settings or an operator's properties."""

    owner: Any

    @property
    def _modifier(self) -> NodesModifier | None:
        return self.owner if isinstance(self.owner, NodesModifier) else None

    def draw_main(self, layout: UILayout) -> None:
        """Under headings that tell a preset, Fit and Pass Through apart."""
        chosen = filter(None, (bpy.context.object, *bpy.context.selected_objects))
        column = labelled(layout.column())
        _heading(column, "How smooth")
        if self._modifier:
            draw_scheme_menu(column, self._modifier)
        else:
            column.prop(self.owner, "preset")
        _heading(column, "How much of the shrinking to undo")
        fit = column.column(align=True)
        fit.active = not self._value("pass_through")
        self.draw(fit, "fit")
        if any(obj.type in _SURFACE_TYPES for obj in chosen):
            self.draw(fit.row(align=True), "fit_by", expand=True)
            if self._value("fit_by") == "FACES":
                self.draw(fit, "fit_group")
        _heading(column, "Or hit every point exactly")
        self.draw(column, "pass_through")
        column.separator()
        densities = column.column(align=True)
        self.draw(densities, "levels" if self._value("mode") == "STEPS" else "resolution")
        self.draw(densities, inputs.RENDER_RESOLUTION.name, text="Render")
        _heading(column, "Fine-tune the preset")
        self.draw(column, "family")
        self._draw_parameters(column)

    def draw_options(self, layout: UILayout, types: Collection[str], has_chains: bool) -> None:
        """Those that apply to these types of object."""
        column = labelled(layout.column())
        self.draw(column.row(), "mode", expand=True)
        has_curves, has_surfaces = (not k.isdisjoint(types) for k in (CURVE_TYPES, _SURFACE_TYPES))
        is_shown = {
            Scope.LINES: has_curves or has_chains,
            Scope.SPLINES: has_curves,
            Scope.SURFACES: has_surfaces,
        }
        for name in (name for name in OPTIONS if is_shown.get(OPTIONS[name].scope)):
            # Fit Subdivision Surface does the job of As Cage, which shows only where it is on.
            if name not in ("fit_by", "fit_group", "as_cage") or self._value(name) is True:
                self.draw(column, name)
        if "CURVE" in types:
            for each in (bevel_inputs.BEVEL_DEPTH, bevel_inputs.EXTRUDE, bevel_inputs.FILL):
                self.draw(column, each.name)
        flips = column.row(heading="Flip", align=True)
        flips.active = (scheme := self._scheme()) is None or not is_symmetric(scheme)
        self.draw(flips, "flip_u", text="U", toggle=True)
        if has_surfaces:
            self.draw(flips, "flip_v", text="V", toggle=True)
        self.draw(column, "max_vertices")

    def _draw_parameters(self, layout: UILayout) -> None:
        modifier = self._modifier
        family = sockets.required_family(modifier) if modifier else FAMILIES[self.owner.family]
        scheme, sliders = self._scheme(), layout.column(align=True)
        tied: Collection[str] = ()
        if scheme and family.symmetric_ties and self._value("symmetric"):
            tied = family.symmetric_ties(**scheme.parameters)
        for parameter in family.parameters:
            if scheme and parameter.name in tied:
                _draw_tied(sliders, parameter, float(scheme.parameters[parameter.name]))
            else:
                self.draw(sliders, self._slider(family, parameter), slider=not parameter.is_whole)
        if family.symmetric_ties:
            self.draw(layout, "symmetric")

    def _slider(self, family: Family, parameter: Parameter) -> str:
        return parameter.label if self._modifier else settings.slider_name(family, parameter)

    def _scheme(self) -> Scheme | None:
        try:
            return (sockets.scheme_of if self._modifier else settings.scheme_of)(self.owner)
        except SubdivisionError:
            return None

    def _value(self, name: str) -> object:
        if self._modifier:
            return sockets.get_input(self._modifier, _INPUT_NAMES.get(name, name))
        return getattr(self.owner, name, None)

    def draw(self, layout: UILayout, name: str, **style: Any) -> None:
        """Nothing if the owner lacks it, as older modifiers lack the newer inputs."""
        label, obj = _INPUT_NAMES.get(name, name), bpy.context.object
        if self._modifier and sockets.has_input(self._modifier, label):
            place, style = sockets.input_property(self._modifier, label), {"text": label, **style}
        elif not self._modifier and hasattr(self.owner, name):
            place = self.owner, name
        else:
            return
        if name == "fit_group" and obj:
            layout.prop_search(*place, obj, "vertex_groups", **style)
        else:
            layout.prop(*place, **style)


def _heading(layout: UILayout, text: str) -> None:
    row = layout.row()
    row.active, row.scale_y = False, 0.8
    row.label(text=text)


def _draw_tied(layout: UILayout, parameter: Parameter, value: float) -> None:
    """The slider holds what it had when it was last free, which is not what is used."""
    row = layout.split(factor=0.4)
    row.active, label = False, row.row()
    label.alignment = "RIGHT"
    label.label(text=parameter.label)
    row.label(text=f"{value:.3f}", icon="LOCKED")
