"""What Fit costs before Subdivision Surface. Run it through `make bench`."""

import sys
from typing import Any

import bpy
import numpy as np
from in_blender import after_a_change, installed, subdivided_suzanne, with_subsurf
from measuring import median_seconds, milliseconds, print_header, print_row


def suzanne(levels: int, is_marked: bool) -> Any:
    """Marked, she has a vertex group, and creases on 2% of edges."""
    obj = subdivided_suzanne(levels)
    if is_marked:
        random = np.random.default_rng(0)
        creases = random.choice([0, 0.5, 1], len(obj.data.edges), p=[0.98, 0.01, 0.01])
        obj.data.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", creases)
        obj.vertex_groups.new(name="Fit").add(range(len(obj.data.vertices)), 0.7, "REPLACE")
    return obj


def main(extension: str) -> None:
    with installed(extension) as addon:
        print_header("Faces", "Creases and a group", "Fit", "Subdivision Surface, level 2", "Share")
        for levels, is_marked in ((0, True), (2, True), (4, True), (0, False), (2, False)):
            ours = addon.add_fit(suzanne(levels, is_marked), 1, "Fit" * is_marked).id_data
            ours.modifiers.remove(ours.modifiers["Subdivision"])
            peer = with_subsurf(suzanne(levels, is_marked), 2)
            fit, theirs = median_seconds(after_a_change([ours]), after_a_change([peer]))
            print_row(
                f"{len(ours.data.polygons):,}",
                "yes" if is_marked else "no",
                milliseconds(fit),
                milliseconds(theirs),
                f"{fit / theirs:.2f}",
            )
            bpy.data.batch_remove(list(bpy.data.objects))


if __name__ == "__main__":
    main(sys.argv[1])
