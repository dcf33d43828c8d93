"""Drawing panels without a window.

Blender makes a `UILayout` only for a region on screen. This one takes its place, and holds each
call to Blender's own description of that type: functions, arguments, icons and attributes. What is
drawn must be a real property, operator or menu.
"""

import re
import types

import bpy

_RNA = bpy.types.UILayout.bl_rna
_PYTHON_TYPES = {"BOOLEAN": bool, "INT": int, "FLOAT": (int, float), "STRING": str, "ENUM": str}


def _require_fits(description, value):
    assert isinstance(value, _PYTHON_TYPES.get(description.type, object)), description.identifier
    if description.type == "ENUM":
        assert value in description.enum_items, value


class _Arguments:
    def __init__(self, operator):
        vars(self)["_rna"] = operator.get_rna_type()

    def __setattr__(self, name, value):
        _require_fits(self._rna.properties[name], value)


class Layout:
    """`drawn` collects the names of properties, operators and menus, and `texts` the labels."""

    def __init__(self, drawn=None, texts=None):
        vars(self).update(
            drawn=[] if drawn is None else drawn, texts=[] if texts is None else texts
        )

    @property
    def text(self):
        return " ".join(self.texts)

    def __setattr__(self, name, value):
        _require_fits(_RNA.properties[name], value)

    def __getattr__(self, name):
        wanted = {p.identifier: p for p in _RNA.functions[name].parameters if not p.is_output}
        required = [key for key, parameter in wanted.items() if parameter.is_required]

        def call(*arguments, **keywords):
            given = dict(zip(required, arguments, strict=True)) | keywords
            for key, value in given.items():
                _require_fits(wanted[key], value)
            return self._record(name, given)

        return call

    def _record(self, function, given):
        if function == "label":
            self.texts.append(given["text"])
        elif function in ("prop", "prop_search"):
            owner, path = given["data"], given["property"]
            custom = re.fullmatch(r'\["(.*)"\]', path)
            assert custom[1] in owner if custom else path in owner.bl_rna.properties, path
            self.drawn.append(given.get("text") or owner.bl_rna.properties[path].name)
        elif function == "menu":
            assert issubclass(getattr(bpy.types, given["menu"]), bpy.types.Menu)
            self.drawn.append(given["menu"])
        elif function == "operator":
            group, name = given["operator"].split(".")
            self.drawn.append(name)
            return _Arguments(getattr(getattr(bpy.ops, group), name))
        return Layout(self.drawn, self.texts)


def draw(function, **attributes):
    """Runs a `draw(self, context)` as Blender would in the 3D viewport's sidebar."""
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    region = next(region for region in area.regions if region.type == "UI")
    layout = Layout()
    with bpy.context.temp_override(area=area, region=region):
        function(types.SimpleNamespace(layout=layout, **attributes), bpy.context)
    return layout


def settled(live, function):
    """Draws, lets the feedback catch up as its timer would, and draws again."""
    bpy.context.view_layer.update()
    draw(function)
    while live.refresh() is not None:
        pass
    return draw(function)
