"""Keyframes and drivers, found and redirected by the path of the property that they animate."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import bpy
from bpy.types import ID, DriverTarget, FCurve

# The name of the variable by which our drivers are told from the user's.
_OURS = "quatsubdiv"
# What a driver reads: a block, and a path within it.
Source = tuple[ID, str]


def animated_paths(block: ID) -> set[str]:
    """All that the user has keyed or driven."""
    return {curve.data_path for curve in _fcurves(block) if not _is_ours(curve)}


def read_paths(block: ID) -> set[str]:
    """All that the user's drivers read, anywhere in the file."""
    return {target.data_path for target in readers(block, _local_blocks())}


def has_linked_keys(block: ID, paths: Collection[str]) -> bool:
    """Whether a library holds keyframes or drivers for these, which therefore cannot be moved.

    An override gets its drivers from the library again at each opening, and stores none of its own.
    """
    if any(curve.data_path in paths and curve.id_data.library for curve in _fcurves(block)):
        return True
    if not block.override_library:
        return False
    users = [*_drivers(block), *readers(block, _local_blocks())]
    owners = (each.id_data.override_library for each in users if each.data_path in paths)
    return any(owner and _drivers(owner.reference) for owner in owners)


def redirect(block: ID, new_paths: Mapping[str, str]) -> None:
    """Point keyframes and drivers at other properties, and so the drivers that read those.

    A path may lead to itself, for a property that was missing and is back.
    """
    moving = {path for path in new_paths if new_paths[path] != path}
    for player in _players(block):
        if any(c.data_path in moving for c in _keys_of(player)) and _is_shared(player, block):
            player.action = player.action.copy()
    # Two strips can play one action, whose curves must move only once.
    for curve in set(_fcurves(block)):
        if curve.data_path in new_paths and not _is_ours(curve):
            curve.data_path = new_paths[curve.data_path]
            _revive(curve)
    for curve in _drivers_within(_local_blocks()):
        for target in _targets(curve, block):
            if target.data_path in new_paths:
                target.data_path = new_paths[target.data_path]
                _revive(curve)


def _revive(curve: Any) -> None:
    """Blender switches off for good what has once failed to find its property."""
    curve.is_valid = True
    if curve.driver:
        curve.driver.is_valid = True
    curve.id_data.update_tag()


def keep_following(block: ID, sources: Mapping[str, Source]) -> None:
    """Make our drivers on this block exactly these: each path copies the value at its source."""
    animation = _animation_of(block)
    ours = {driver.data_path: driver for driver in _drivers(block) if _is_ours(driver)}
    for path, driver in ours.items():
        target = driver.driver.variables[0].targets[0]
        if (target.id, target.data_path) != sources.get(path):
            animation.drivers.remove(driver)
    for path in sources.keys() - {driver.data_path for driver in _drivers(block)}:
        # An average needs no Python, so it runs where scripts are not trusted.
        driver = _animation_of(block, create=True).drivers.new(path).driver
        driver.type = "AVERAGE"
        variable = driver.variables.new()
        variable.name = _OURS
        target = variable.targets[0]
        target.id_type = sources[path][0].id_type
        target.id, target.data_path = sources[path]
        block.update_tag()


def _animation_of(block: Any, create: bool = False) -> Any:
    return block.animation_data_create() if create else getattr(block, "animation_data", None)


def _is_ours(curve: Any) -> bool:
    return bool(curve.driver and curve.driver.variables.keys() == [_OURS])


def _drivers(block: ID | None) -> list[Any]:
    animation = _animation_of(block)
    return list(animation.drivers) if animation else []


def _fcurves(block: ID) -> list[Any]:
    return [*_drivers(block), *(curve for player in _players(block) for curve in _keys_of(player))]


def _players(block: ID) -> list[Any]:
    """The block's animation data and its NLA strips, where they play an action."""
    animation = _animation_of(block)
    if animation is None:
        return []
    strips = [strip for track in animation.nla_tracks for strip in track.strips]
    for strip in strips:
        strips += strip.strips
    return [player for player in (animation, *strips) if player.action]


def _keys_of(player: Any) -> list[FCurve]:
    if not hasattr(player, "action_slot"):
        return list(player.action.fcurves)
    # From Blender 4.4 an action has a slot for each thing that it animates.
    strips = (strip for layer in player.action.layers for strip in layer.strips)
    bags = (strip.channelbag(player.action_slot) for strip in strips if player.action_slot)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def _is_shared(player: Any, block: ID) -> bool:
    slot = getattr(player, "action_slot", None)
    users = slot.users() if slot else bpy.data.user_map(subset=[player.action])[player.action]
    return any(user != block for user in users)


def readers(block: ID, owners: Iterable[ID]) -> list[DriverTarget]:
    """Where the user's drivers on these owners read the block."""
    return [target for curve in _drivers_within(owners) for target in _targets(curve, block)]


def _targets(curve: Any, block: ID) -> list[DriverTarget]:
    variables = () if _is_ours(curve) else curve.driver.variables
    return [each for variable in variables for each in variable.targets if each.id == block]


def _drivers_within(owners: Iterable[ID]) -> Iterator[Any]:
    """With those on their nodes, which a material or a light keeps in a block of their own."""
    for owner in owners:
        yield from _drivers(owner)
        yield from _drivers(getattr(owner, "node_tree", None))


def _local_blocks() -> Iterator[ID]:
    for listing in bpy.data.bl_rna.properties:
        if listing.type == "COLLECTION" and listing.identifier != "all_ids":
            yield from (each for each in getattr(bpy.data, listing.identifier) if not each.library)
