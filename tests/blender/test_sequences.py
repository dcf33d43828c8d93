"""Random sequences of what users do. Without a modifier, data is as the user last set it."""

import copy
import random

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from shapes import bumpy_net

pytestmark = pytest.mark.new_file

BENT = np.array([(0, 0, 0), (2, 0, 0), (3, 2, 1), (6, 2, 1)], float)
# A setting of the curve, the modifier's input for it, and values to choose from.
BEVEL = {
    "bevel_depth": ("Bevel Depth", [0.125, 0.25, 0.5]),
    "extrude": ("Extrude", [0.0625, 0.75]),
    "bevel_resolution": ("Bevel Resolution", [0, 1, 2]),
    "use_fill_caps": ("Fill Caps", [False, True]),
}
STEPS = 60


def state_of(obj):
    data = obj.data
    state = {"points": scene.points(obj).tolist(), "materials": [m.name for m in data.materials]}
    if obj.type == "CURVE":
        names = (*BEVEL, "dimensions", "fill_mode", "bevel_mode", "bevel_factor_end")
        return state | {name: getattr(data, name) for name in names} | {"notes": [*data.keys()]}
    groups = sorted({round(g.weight, 4) for vertex in data.vertices for g in vertex.groups})
    return state | {"uvs": data.uv_layers.keys(), "weights": groups}


def ours(obj):
    return [m for m in obj.modifiers if m.node_group.get("quatsubdiv_family")]


def is_solid(curve):
    is_filled = curve.dimensions == "2D" and curve.fill_mode != "NONE"
    return curve.bevel_depth or curve.extrude or is_filled


class User:
    """Acts on random objects, and keeps by name what each should hold."""

    def __init__(self, seed, path):
        self.random, self.path = random.Random(seed), path
        for depth in (0.125, 0.5, 0):
            scene.curve(BENT).data.bevel_depth = depth
        flat = scene.curve(BENT * (1, 1, 0), closed=True).data
        flat.dimensions = "2D"
        flat.fill_mode = "FRONT"
        tube = scene.grid(bumpy_net(4, 3), (True, False))
        tube.data.uv_layers.new(name="Map")
        tube.vertex_groups.new(name="Bone").add(range(12), 0.5, "REPLACE")
        for obj in bpy.data.objects:
            obj.data.materials.append(bpy.data.materials.new("Paint"))
        self.expected = {obj.name: state_of(obj) for obj in bpy.data.objects}
        self.start_history()

    def start_history(self):
        bpy.ops.ed.undo_push()
        self.history = [copy.deepcopy(self.expected)]

    def sharers(self, obj):
        return [other for other in bpy.data.objects if other.data == obj.data]

    def expect(self, obj, **values):
        for other in self.sharers(obj):
            self.expected[other.name].update(values)

    # Each action returns whether it has pushed an undo step, as Blender does before any handler.
    def add(self, obj):
        return len(ours(obj)) < 2 and bpy.ops.quatsubdiv.add_modifier(True, resolution=1)

    def duplicate(self, obj):
        if len(bpy.data.objects) >= 9:
            return False
        bpy.ops.object.duplicate(True, linked=self.random.random() < 0.5)
        self.expected[bpy.context.object.name] = copy.deepcopy(self.expected[obj.name])
        return True

    def copy_modifier(self, obj):
        return len(ours(obj)) == 1 and bpy.ops.object.modifier_copy(
            True, modifier=ours(obj)[0].name
        )

    def link(self, obj):
        others = [other for other in bpy.data.objects if other != obj]
        scene.link_modifiers(obj, self.random.choice(others))
        return True

    def edit_data(self, obj):
        if obj.type == "MESH":
            obj.data.vertices[0].co.x += 1
            self.expect(obj, points=scene.points(obj).tolist())
            return
        name = self.random.choice(list(BEVEL))
        value = self.random.choice(BEVEL[name][1])
        setattr(obj.data, name, value)
        self.expect(obj, **{name: value})

    def edit_modifier(self, obj):
        if obj.type == "MESH" or not ours(obj) or not all(map(ours, self.sharers(obj))):
            return
        modifier, name = self.random.choice(ours(obj)), self.random.choice(list(BEVEL))
        label, values = BEVEL[name]
        value = self.random.choice(values)
        is_overruled = name in ("bevel_depth", "extrude") and getattr(obj.data, name)
        if not is_overruled and scene.get_input(modifier, label) != value:
            scene.set_input(modifier, label, value)
            self.expect(obj, **{name: value})

    def hide(self, obj):
        for modifier in ours(obj)[-1:]:
            modifier.show_viewport = not modifier.show_viewport

    def switch(self, obj):
        name = self.random.choice(["smooth", "b_spline"])
        return ours(obj) and bpy.ops.quatsubdiv.set_scheme(True, scheme=name)

    def move_bevel(self, obj):
        can = ours(obj) and obj.type == "CURVE" and is_solid(obj.data)
        return can and bpy.ops.quatsubdiv.take_over_bevel(True)

    def apply(self, obj):
        if not ours(obj) or not ours(obj)[0].show_viewport:
            return False
        modifier = obj.modifiers.active = ours(obj)[0]
        expected = self.expected[obj.name]
        if obj.type == "CURVE":
            # A fill that was linked from another curve would change the dimensions, or be refused.
            if scene.get_input(modifier, "Fill") != (obj.data.dimensions == "2D"):
                return False
            if not is_solid(obj.data):
                shown = {
                    name: scene.get_input(modifier, label) for name, (label, _) in BEVEL.items()
                }
                expected.update(shown)
        bpy.ops.quatsubdiv.apply_modifier(True)
        expected["points"] = scene.points(obj).tolist()
        return True

    def delete(self, obj):
        names = [modifier.name for modifier in ours(obj)]
        return names and bpy.ops.object.modifier_remove(True, modifier=self.random.choice(names))

    def undo(self, _):
        if len(self.history) > 1:
            bpy.ops.ed.undo()
            del self.history[-1]
            self.expected = copy.deepcopy(self.history.pop())
        else:
            self.history.pop()
        return True

    def reopen(self, _):
        scene.reopen(self.path)
        self.start_history()
        return self.history.pop()

    def act(self):
        weights = {"add": 5, "duplicate": 2, "copy_modifier": 1, "link": 3, "edit_data": 3}
        weights |= {"edit_modifier": 4, "hide": 2, "switch": 1, "move_bevel": 2, "apply": 2}
        weights |= {"delete": 4, "undo": 4, "reopen": 0.4}
        (action,) = self.random.choices(list(weights), list(weights.values()))
        obj = self.random.choice(bpy.data.objects[:])
        scene.select(obj)
        print(action, obj.name)
        if not getattr(self, action)(obj):
            bpy.ops.ed.undo_push()
        self.history.append(copy.deepcopy(self.expected))
        scene.update()

    def check(self):
        for obj in bpy.data.objects:
            assert scene.points(obj).tolist() == self.expected[obj.name]["points"], obj.name
            if not ours(obj):
                assert (state_of(obj), len(obj.modifiers)) == (self.expected[obj.name], 0), obj.name


@pytest.mark.parametrize("seed", range(2))
def test_data_stays_as_the_user_last_set_it(seed, tmp_path):
    user = User(seed, tmp_path / "saved.blend")
    for _ in range(STEPS):
        user.act()
        user.check()
    for obj in bpy.data.objects:
        obj.modifiers.clear()
    scene.update()
    user.check()
