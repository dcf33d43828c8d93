"""Seeded meshes of the kind that modellers make, and the ways in which they get damaged."""

import numpy as np

CUBE_POINTS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
CUBE_FACES = [[0, 1, 3, 2], [2, 3, 7, 6], [6, 7, 5, 4], [4, 5, 1, 0], [2, 6, 4, 0], [7, 3, 1, 5]]


def edges_of(faces):
    return sorted(
        {tuple(sorted((face[k - 1], face[k]))) for face in faces for k in range(len(face))}
    )


def poked(points, faces, number):
    face, centre = faces[number], len(points)
    fan = [[face[k - 1], face[k], centre] for k in range(len(face))]
    return np.vstack([points, points[face].mean(axis=0)]), faces[:number] + faces[
        number + 1 :
    ] + fan


def extruded(points, faces, number, distance=1.5):
    face = faces[number]
    ring = points[face]
    normal = np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) + 1e-9
    new = list(range(len(points), len(points) + len(face)))
    walls = [[face[k - 1], face[k], new[k], new[k - 1]] for k in range(len(face))]
    top = ring + distance * normal / np.linalg.norm(normal)
    return np.vstack([points, top]), [*faces[:number], *faces[number + 1 :], *walls, new]


def box_modelled(rng, edits=5):
    """A manifold mesh with poles, triangles, n-gons and sometimes a hole."""
    points, faces = CUBE_POINTS, CUBE_FACES
    for _ in range(edits):
        number = int(rng.integers(len(faces)))
        face = faces[number]
        match rng.choice(["extrude", "extrude", "poke", "split", "cut"]):
            case "extrude":
                points, faces = extruded(points, faces, number)
            case "poke":
                points, faces = poked(points, faces, number)
            case "split" if len(face) > 3 and tuple(sorted(face[:3:2])) not in edges_of(faces):
                faces = [*faces[:number], *faces[number + 1 :], face[:3], [*face[2:], face[0]]]
            case "cut":
                points = np.vstack([points, points[face[:2]].mean(axis=0)])
                faces = [_with_cut(each, set(face[:2]), len(points) - 1) for each in faces]
    if rng.random() < 0.4:
        faces = faces[1:]
    return points + rng.normal(0, 0.1, points.shape), faces


def _with_cut(face, edge, vertex):
    place = next((k for k in range(len(face)) if {face[k - 1], face[k]} == edge), None)
    return face if place is None else [*face[:place], vertex, *face[place:]]


def random_creases(rng, points, faces, strengths=(0.2, 0.4, 0.5, 0.75, 1, 1)):
    edges = [edge for edge in edges_of(faces) if rng.random() < 0.3]
    vertices = [vertex for vertex in range(len(points)) if rng.random() < 0.1]
    return {key: float(rng.choice(strengths)) for key in edges + vertices}


def damaged(rng, points, faces):
    """Points, faces and loose edges, with a fin, a bow tie, flipped faces or wires."""
    faces, wires, new = list(faces), [], len(points)
    points = np.vstack([points, rng.normal(0, 2, (3, 3))])
    face = faces[rng.integers(len(faces))]
    match rng.choice(["fin", "bow tie", "flip", "wire", "cones"]):
        case "fin":
            faces.append([*face[:2], new, new + 1])
        case "bow tie":
            faces.append([face[0], new, new + 1])
        case "flip":
            faces[faces.index(face)] = face[::-1]
        case "wire":
            wires = [(face[0], new), (new, new + 1), (new + 1, new + 2)]
        case "cones":
            a, b, c, tip = new, new + 1, new + 2, face[0]
            faces += [[a, b, c], [b, a, tip], [c, b, tip], [a, c, tip]]
    return points, faces, wires
