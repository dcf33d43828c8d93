"""Every panel and menu, for each kind of object and state."""

from pathlib import Path

import pytest

bpy = pytest.importorskip("bpy")

import layouts
import numpy as np
import scene

STEP = np.column_stack([np.arange(6), np.zeros(6), [0, 0, 0, 1, 1, 1]]).astype(float)
ON_CURVES, ON_SURFACES = (
    {"Spacing", "Use Handles"},
    {"Caps", "Smooth UVs", "Fit By", "Vertex Group"},
)


def added(operator, **settings):
    operator(**settings)
    return bpy.context.object


OBJECTS = {
    "monkey": lambda: scene.primitive("monkey"),
    "chain": lambda: scene.mesh(STEP, edges=[(k, k + 1) for k in range(5)]),
    "lone vertex": lambda: scene.mesh(STEP[:1]),
    "poly": lambda: scene.curve(STEP),
    "bezier": lambda: added(bpy.ops.curve.primitive_bezier_circle_add),
    "empty curve": scene.curve,
    "hair": lambda: scene.hair(STEP),
    "pencil": lambda: added(bpy.ops.object.grease_pencil_add, type="STROKE"),
    "surface": lambda: added(bpy.ops.surface.primitive_nurbs_surface_sphere_add),
    "text": lambda: added(bpy.ops.object.text_add),
    "light": lambda: added(bpy.ops.object.light_add),
    "nothing": lambda: None,
}


@pytest.fixture
def everything(inner):
    """Draws all that the add-on can draw, into one record."""
    live, menus = inner("_ui.live"), inner("_ui.menus")
    owners = [getattr(bpy.types, name) for name in dir(bpy.types) if "QUATSUBDIV_" in name]
    functions = [
        getattr(owner, name)
        for owner in owners
        if issubclass(owner, bpy.types.Panel | bpy.types.Menu)
        for name in ("draw", "draw_header", "draw_header_preset")
        if hasattr(owner, name)
    ]
    assert len(functions) >= 6

    def draw_all(owner, context):
        for function in (*functions, *(entry for _, entry in menus.ENTRIES)):
            function(owner, context)

    return lambda: layouts.settled(live, draw_all)


def redo_panel(**settings):
    properties = bpy.context.window_manager.operator_properties_last("quatsubdiv.refine")
    for name, value in settings.items():
        setattr(properties, name, value)
    return layouts.draw(bpy.types.QUATSUBDIV_OT_refine.draw, properties=properties)


def test_a_wrong_name_is_caught():
    for mistake in (
        lambda layout: layout.prop(bpy.context.scene.quatsubdiv, "fitt"),
        lambda layout: layout.prop(bpy.context.scene, '["Socket_9"]'),
        lambda layout: layout.operator("quatsubdiv.refin"),
        lambda layout: setattr(layout.operator("quatsubdiv.mark"), "kind", "PINS"),
        lambda layout: layout.label(text="", icon="CHECK_MARK"),
        lambda layout: layout.menu("QUATSUBDIV_MT_scheme"),
        lambda layout: layout.row(aligned=True),
        lambda layout: setattr(layout, "is_active", False),
    ):
        with pytest.raises((AssertionError, KeyError, AttributeError)):
            mistake(layouts.Layout())


@pytest.mark.parametrize("kind", OBJECTS)
def test_each_kind_of_object_in_each_state(addon, everything, kind):
    obj = OBJECTS[kind]()
    states = [everything()]
    if kind not in ("nothing", "light"):
        bpy.ops.object.mode_set(mode="EDIT")
        states.append(everything())
        bpy.ops.object.mode_set(mode="OBJECT")
    if kind not in ("nothing", "light", "text", "surface"):
        modifier = addon.add_modifier(obj, resolution=2, pass_through=True)
        states.append(everything())
        bpy.ops.object.mode_set(mode="EDIT")
        states.append(everything())
        scene.set_input(modifier, "Alpha", 90.0)
        states.append(everything())
        assert "diverge" in states[-1].text.lower()
    for layout in states:
        assert {"Fit", "Resolution", "Alpha", "Symmetric"} <= set(layout.drawn)
        assert "Checking" not in layout.text


@pytest.mark.parametrize(
    ("kind", "wanted"),
    [("monkey", ON_SURFACES), ("chain", {*ON_SURFACES, "Spacing"}), ("poly", ON_CURVES)],
)
def test_options_are_drawn_where_they_apply(addon, everything, kind, wanted):
    obj, optional = OBJECTS[kind](), {*ON_CURVES, *ON_SURFACES, "As Cage"}
    assert optional & set(everything().drawn) == wanted
    modifier = addon.add_modifier(obj, resolution=2, fit_by="FACES")
    assert optional & set(everything().drawn) == wanted
    if kind == "monkey":
        scene.set_input(modifier, "As Cage", True)
        assert optional & set(everything().drawn) == {*wanted, "As Cage"}
    obj.modifiers.remove(modifier)
    bpy.ops.quatsubdiv.refine(resolution=2, fit_by="FACES")
    assert optional & set(redo_panel(fit_by="FACES").drawn) == wanted


def test_preset_fit_and_resolution_lead_and_the_lock_hides_beta():
    scene.curve(STEP)
    drawn = layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).drawn
    assert drawn[:7] == [
        "Preset",
        "Fit",
        "Pass Through",
        "Resolution",
        "Scheme",
        "Alpha",
        "Symmetric",
    ]
    bpy.context.scene.quatsubdiv.symmetric = False
    assert "Beta" in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).drawn


def test_a_newcomer_is_told_the_ways_to_fit_apart():
    scene.primitive("cube")
    layout = layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw)
    assert layout.drawn[:6] == [
        "add_fit",
        "Preset",
        "Fit",
        "Fit By",
        "Vertex Group",
        "Pass Through",
    ]
    for words in ("Blender's own", "How smooth", "shrinking to undo", "every point exactly"):
        assert words in layout.text


def test_fit_subdivision_surface_shows_no_scheme(addon, inner):
    addon.add_fit(scene.primitive("cube"))
    draw = bpy.types.QUATSUBDIV_PT_main.draw
    for layout in (layouts.draw(draw), layouts.settled(inner("_ui.live"), draw)):
        assert layout.drawn[:2] == ["Fit", "Vertex Group"]
        shown = " ".join([*layout.drawn, layout.text])
        assert not [w for w in ("Preset", "Scheme", "Alpha", "exponent", "C²") if w in shown]
    assert not bpy.types.QUATSUBDIV_PT_options.poll(bpy.context)


def test_the_redo_panel_of_add_modifier_is_empty_where_undo_cannot_serve_it():
    def drawn(**settings):
        properties = bpy.context.window_manager.operator_properties_last("quatsubdiv.add_modifier")
        for name, value in settings.items():
            setattr(properties, name, value)
        return layouts.draw(bpy.types.QUATSUBDIV_OT_add_modifier.draw, properties=properties).drawn

    obj = scene.primitive("cube")
    assert drawn(auto_resolution=True) == ["Replace Subdivision Surface", "Automatic Resolution"]
    assert drawn(auto_resolution=False)[-1] == "Resolution"
    scene.edit(obj)
    assert drawn() == []


def test_each_family_and_a_singular_setting(everything):
    scene.curve(STEP)
    settings = bpy.context.scene.quatsubdiv
    for family in settings.bl_rna.properties["family"].enum_items:
        settings.family = family.identifier
        assert "exponent" in everything().text
        assert "Preset" in redo_panel(family=family.identifier).drawn
    settings.family, settings.combined_binary_alpha_alpha = "combined_binary_alpha", 1
    assert "singular" in everything().text


def test_steps_on_a_mesh_with_poles_offer_the_vertices_at_fault(everything):
    scene.primitive("monkey")
    assert "select_faults" not in everything().drawn
    bpy.context.scene.quatsubdiv.mode = "STEPS"
    assert {"Steps", "select_faults"} <= set(everything().drawn)


def test_the_redo_panel_with_a_fault_and_with_its_cure():
    scene.curve(STEP)
    bpy.ops.quatsubdiv.refine(preset="through_points", tolerance=0.002)
    layout = redo_panel()
    assert "Keep Shape" in layout.drawn
    assert "Z dips by 7.5 cm" in layout.text
    scene.curve(STEP)
    bpy.ops.quatsubdiv.refine(preset="through_points", tolerance=0.002, keep_shape=True)
    assert "Sharpened 2 points" in redo_panel(keep_shape=True).text


def test_modifiers_of_format_1_keep_their_sidebar(everything):
    saved = Path(__file__).parents[1] / "data/format-1.blend"
    bpy.ops.wm.open_mainfile(filepath=str(saved), load_ui=False)
    modified = [obj for obj in bpy.context.scene.objects if obj.modifiers]
    assert modified
    for obj in modified:
        scene.select(obj)
        layout = everything()
        assert {"Resolution", "Pass Through", "update_modifier"} <= set(layout.drawn)
        assert not {"Fit", "Symmetric", *ON_CURVES, *ON_SURFACES} & set(layout.drawn)
        assert "Checking" not in layout.text
