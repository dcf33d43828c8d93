"""Making Blender objects and reading them back, without the add-on's own code."""

import os
import subprocess
import sys
import textwrap
import types
from collections import Counter
from unittest import mock

import bpy
import numpy as np
from shapes import grid_faces


def add(data, name="Object"):
    obj = bpy.data.objects.new(name, data)
    bpy.context.collection.objects.link(obj)
    select(obj)
    return obj


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def mesh(points, faces=(), edges=(), name="Mesh"):
    data = bpy.data.meshes.new(name)
    data.from_pydata(np.reshape(points, (-1, 3)).tolist(), edges, faces)
    return add(data, name)


def grid(net, closed=(False, False)):
    return mesh(net, grid_faces(*net.shape[:2], closed))


def primitive(name, **settings):
    getattr(bpy.ops.mesh, f"primitive_{name}_add")(**settings)
    return bpy.context.object


def curve(*polygons, kind="POLY", closed=False):
    data = bpy.data.curves.new("Curve", "CURVE")
    data.dimensions = "3D"
    for k, polygon in enumerate(polygons):
        spline = data.splines.new(kind if isinstance(kind, str) else kind[k])
        points = spline_points(spline)
        points.add(len(polygon) - 1)
        for point, place in zip(points, polygon, strict=True):
            point.co = (*place, 1)[: len(point.co)]
            if spline.type == "BEZIER":
                point.handle_left_type = point.handle_right_type = "AUTO"
        spline.use_cyclic_u = closed if isinstance(closed, bool) else closed[k]
    return add(data, "Curve")


def hair(*polygons):
    data = bpy.data.hair_curves.new("Hair")
    data.add_curves([len(polygon) for polygon in polygons])
    data.attributes["position"].data.foreach_set("vector", np.concatenate(polygons).ravel())
    return add(data, "Hair")


def spline_points(spline):
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def values(items, name):
    return np.array([getattr(item, name) for item in items])


def points(obj):
    if obj.type == "MESH":
        return values(obj.data.vertices, "co").reshape(-1, 3)
    return np.concatenate([values(spline_points(s), "co")[:, :3] for s in obj.data.splines])


def evaluated(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get())


def baked(obj):
    """A new mesh object of what the object evaluates to. Curves become edges."""
    if obj.type == "CURVE":
        geometry = evaluated(obj).evaluated_geometry()
        if geometry.mesh is None:
            return mesh(values(geometry.curves.attributes["position"].data, "vector"))
        return add(geometry.mesh.copy())
    graph = bpy.context.evaluated_depsgraph_get()
    data = bpy.data.meshes.new_from_object(
        evaluated(obj), preserve_all_data_layers=True, depsgraph=graph
    )
    return add(data)


def evaluated_points(obj):
    if obj.type == "CURVE":
        geometry = evaluated(obj).evaluated_geometry()
        data = geometry.mesh or geometry.curves
    elif obj.type == "MESH":
        data = evaluated(obj).to_mesh()
    else:
        data = evaluated(obj).data
    return values(data.attributes["position"].data, "vector")


def warnings(modifier):
    bpy.context.view_layer.update()
    return [warning.message for warning in modifier.node_warnings]


def slider(modifier, name):
    """The owner and path of a modifier input."""
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if bpy.app.version >= (5, 2):
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def input_path(modifier, name):
    """From the object, as a driver has it."""
    owner, path = slider(modifier, name)
    return owner.path_from_id(path) if path == "value" else modifier.path_from_id() + path


def get_input(modifier, name):
    owner, path = slider(modifier, name)
    return owner.path_resolve(path)


def set_input(modifier, name, value):
    owner, path = slider(modifier, name)
    if path == "value":
        owner.value = value
    else:
        owner[path[2:-2]] = value
    modifier.id_data.update_tag()


def edit(obj, chosen=()):
    """Enter Edit Mode with these points selected, numbered across all splines."""
    select(obj)
    if obj.type == "MESH":
        for vertex in obj.data.vertices:
            vertex.select = vertex.index in chosen
        for element in (*obj.data.edges, *obj.data.polygons):
            element.select = set(element.vertices) <= set(chosen)
    else:
        every = [point for spline in obj.data.splines for point in spline_points(spline)]
        for k, point in enumerate(every):
            setattr(
                point, "select" if hasattr(point, "select") else "select_control_point", k in chosen
            )
    bpy.ops.object.mode_set(mode="EDIT")


def is_watertight(obj):
    """Every edge has two faces, which run along it in opposite directions."""
    sides = Counter(
        (face.vertices[k - 1], face.vertices[k])
        for face in obj.data.polygons
        for k in range(face.loop_total)
    )
    return len(sides) == 2 * len(obj.data.edges) and all(
        sides[b, a] == n == 1 for (a, b), n in sides.items()
    )


def volume(obj):
    obj.data.calc_loop_triangles()
    return np.linalg.det(points(obj)[values(obj.data.loop_triangles, "vertices")]).sum() / 6


def fingerprint(obj):
    """Enough to tell whether an object has changed."""
    faces = [tuple(face.vertices) for face in obj.data.polygons] if obj.type == "MESH" else None
    return obj.data.name, points(obj).tobytes(), faces, len(obj.modifiers)


def run_in_new_blender(script, folder, *arguments, python=(sys.executable,)):
    """Runs a script in a Blender that has settings of its own, and gives what it printed."""
    program = f"import bpy, os, sys\n{textwrap.dedent(script)}\nsys.stdout.flush()\nos._exit(0)"
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(folder / "settings")}
    (folder / "settings").mkdir(exist_ok=True)
    done = subprocess.run(
        [*python, "-c", program, *map(str, arguments)],
        env=environment,
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done.stdout


def update():
    bpy.context.view_layer.update()


def keyed(owner, path, values):
    """Keyframes from {frame: value}."""
    for frame, value in values.items():
        if path.startswith("["):
            owner[path[2:-2]] = value
        else:
            setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)


def link_modifiers(source, target):
    select(source, target)
    bpy.ops.object.make_links_data("EXEC_DEFAULT", True, type="MODIFIERS")


def overridden(obj, path):
    """Moves the object to a library, and gives an override of it."""
    name = obj.name
    bpy.data.libraries.write(str(path), {obj})
    bpy.data.objects.remove(obj)
    with bpy.data.libraries.load(str(path), link=True) as (_, wanted):
        wanted.objects = [name]
    bpy.context.collection.objects.link(wanted.objects[0])
    place = bpy.context.scene, bpy.context.view_layer
    override = wanted.objects[0].override_hierarchy_create(*place, do_fully_editable=True)
    select(override)
    return override


def press(name, shift=False, **arguments):
    """As its button does. Without a window Blender skips `invoke`, so it is called from here."""
    operator = getattr(bpy.types, f"QUATSUBDIV_OT_{name}")
    run, event = operator.run, types.SimpleNamespace(shift=shift)

    def invoked(self, context):
        stand_in = types.SimpleNamespace(properties=self.properties, execute=lambda _: None)
        operator.invoke(stand_in, context, event)
        run(self, context)

    with mock.patch.object(operator, "run", invoked):
        getattr(bpy.ops.quatsubdiv, name)(**arguments)


def vertex_count(obj):
    return len(evaluated(obj).data.vertices)


def face_materials(obj):
    """The name of the material that each evaluated face is shown with."""
    result = evaluated(obj)
    geometry = result.evaluated_geometry()
    slots = geometry.mesh.materials[:]
    for k, slot in enumerate(obj.material_slots[: len(slots)]):
        slots[k] = slot.material if slot.link == "OBJECT" else slots[k]
    return [getattr(slots[face.material_index], "name", None) for face in geometry.mesh.polygons]


def rendered(read):
    """What `read(depsgraph)` gives during a render."""
    found, world = [], bpy.context.scene

    class Recorder(bpy.types.RenderEngine):
        bl_idname = bl_label = "RECORDER"

        def render(self, graph):
            found.append(read(graph))

    bpy.utils.register_class(Recorder)
    engine = world.render.engine
    try:
        world.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
        world.render.engine, world.render.resolution_percentage = "RECORDER", 1
        bpy.ops.render.render()
    finally:
        world.render.engine = engine
        bpy.utils.unregister_class(Recorder)
    return found[0]


def set_values(obj, name, domain, values, data_type="FLOAT"):
    obj.data.attributes.new(name, data_type, domain).data.foreach_set("value", list(values))


def append(path, name):
    bpy.ops.wm.append(True, directory=f"{path}/Object/", filename=name)
    return bpy.context.selected_objects[0]
