"""Single node groups, and the arithmetic of the node language."""

import itertools
from functools import partial

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from cages import box_modelled, damaged, random_creases
from numpy.testing import assert_allclose


def through(inner, obj, function):
    """The object after a modifier that consists of `function(geometry)`."""
    groups, node = inner("_nodes.groups"), inner("_nodes.tree").Node
    with groups.new_group("test", "Test", "Test") as tree:
        groups.add_socket(tree, "Geometry", "GEOMETRY")
        groups.add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
        node("NodeGroupOutput")(function(node("NodeGroupInput")[0]))
    obj.modifiers.new("Test", "NODES").node_group = tree
    return scene.baked(obj)


def random_cage(seed, kind):
    rng = np.random.default_rng(seed)
    points, faces = box_modelled(rng)
    if kind == "damaged":
        return scene.mesh(*damaged(rng, points, faces))
    obj = scene.mesh(points, faces)
    if kind == "creased":
        creases = random_creases(rng, points, faces)
        edges = [tuple(sorted(edge.vertices)) for edge in obj.data.edges]
        valence = np.bincount(np.ravel(edges))
        # Blender's surface has a spike where a full crease ends in a vertex of two edges.
        for domain, name, keys in ("EDGE", "edge", edges), ("POINT", "vert", range(len(points))):
            values = [creases.get(key, 0) * (valence[np.r_[key]].min() > 2) for key in keys]
            obj.data.attributes.new(f"crease_{name}", "FLOAT", domain).data.foreach_set(
                "value", values
            )
    return obj


def test_operations_compute_what_numpy_does(inner):
    formulas = [
        lambda a, b, c, where: a * b + c,
        lambda a, b, c, where: c - a * 3 + (a * b - 2),
        lambda a, b, c, where: a * b + c / 2 - b * 0.25,
        lambda a, b, c, where: (a > 0) * 5 + (b / 2 > 0) + ~(c > 0) * 2,
        lambda a, b, c, where: where(~(a > 0), b, c) + where(~~(b > 0), a, 7) * 10,
        lambda a, b, c, where: ((a > 0) & ~(b == c)) + (~(a < b) & (c > 0)) * 2,
        lambda a, b, c, where: ((a > 0) | ~(b != c)) + (~(a <= b) | (c > 0)) * 2,
        lambda a, b, c, where: (~(a > 0) & ~(b >= c)) + (~(a > b) | ~(c > 0)) * 2,
        lambda a, b, c, where: (a >= 1) + (b <= -1) * 2 + (c / 2 >= 0.5) * 4 + (c * 1.0 < a) * 8,
        lambda a, b, c, where: ~((a > 0) & (b > 0)) + ~(~(a > 0) | (c > 0)) * 2,
    ]
    triples = np.array(list(itertools.product(range(-2, 3), repeat=3)))
    functions, where = inner("_nodes.functions"), inner("_nodes.control").where
    fields, rounded = inner("_nodes.fields"), inner("_nodes.arithmetic").rounded

    def compute(geometry):
        operands = [rounded(each) for each in functions.components(fields.position())]
        for number, formula in enumerate(formulas):
            value = formula(*operands, where)
            geometry = fields.store(geometry, str(number), value, "POINT", "FLOAT")
        return geometry

    result = through(inner, scene.mesh(triples, []), compute)
    for number, formula in enumerate(formulas):
        found = scene.values(result.data.attributes[str(number)].data, "value")
        assert_allclose(found, formula(*triples.T, np.where), err_msg=str(number))


@pytest.mark.parametrize("kind", ["plain", "creased", "damaged"])
def test_without_the_nodes_limit_surface_the_samples_are_the_same(inner, monkeypatch, kind):
    """As in Blender 4.3."""
    module, creases = inner("_graphs.irregular.surface"), inner("_graphs.irregular.cage")
    monkeypatch.setattr(module, "HAS_LIMIT_SURFACE", False)
    bpy.data.node_groups.remove(inner("_nodes.groups").find_group("catmull_clark"))

    def surface(mesh, levels):
        sharp = creases.with_creases(mesh, creases.edge_creases(), creases.vertex_creases(), True)
        return module.catmull_clark(sharp, levels, creases.OF_EDGE.here, creases.OF_VERTEX.here)

    for seed in range(12):
        levels = 3 + seed % 2 if kind == "creased" else 1 + seed % 3
        peer = random_cage(seed, kind)
        subsurf = peer.modifiers.new("Subdivision", "SUBSURF")
        subsurf.levels, subsurf.quality = levels, max(levels, 3)
        subsurf.boundary_smooth = "PRESERVE_CORNERS"
        result = through(inner, random_cage(seed, kind), partial(surface, levels=levels))
        assert_allclose(
            scene.points(result), scene.evaluated_points(peer), atol=2e-5, err_msg=str(seed)
        )


def test_blender_cuts_off_no_label_that_is_put_together(inner):
    graphs = inner("_graphs.modifier")
    for family in graphs.FAMILIES.values():
        graphs.modifier_group(family, "MESH")
    labels = {node.label for tree in bpy.data.node_groups for node in tree.nodes}
    assert {f"The mask of {family.label}" for family in graphs.FAMILIES.values()} <= labels
    for domain in ("point", "corner", "face", "edge"):
        assert f"Store on {domain}s, as the type that the list gives" in labels
    assert {"Read from the old face", "Read from the old edge"} <= labels
