# Finds the motion that the exporter leaves out. It keeps keyed objects, bones and shape keys.
import re

import bpy

KEPT = re.compile(r"(delta_)?(location|rotation_|scale)|pose\.bones|\[")
MOVING_MODIFIERS = {
    "WAVE", "CLOTH", "SOFT_BODY", "OCEAN", "FLUID", "BUILD", "EXPLODE", "MESH_CACHE", "MESH_SEQUENCE_CACHE",
}


def curves_of(block):
    data = getattr(block, "animation_data", None)
    if not data or not data.action:
        return []
    if hasattr(data.action, "fcurves"):
        return list(data.action.fcurves)
    return [curve for layer in data.action.layers for strip in layer.strips for bag in strip.channelbags for curve in bag.fcurves]


def moved_without_keys(objects):
    """By constraints or drivers, as far as a few frames tell."""
    scene = bpy.context.scene
    suspects = [each for each in objects if each.constraints or (each.animation_data and each.animation_data.drivers)]
    saved = scene.frame_current
    places = {each: [] for each in suspects}
    for share in (0, 0.23, 0.61, 1) if suspects else ():
        scene.frame_set(round(scene.frame_start + share * (scene.frame_end - scene.frame_start)))
        for each in suspects:
            places[each].append([round(value, 5) for row in each.matrix_local for value in row])
    if suspects:
        scene.frame_set(saved)
    return [each for each in suspects if any(place != places[each][0] for place in places[each])]


def unplayed(objects, materials):
    """Names by cause."""
    causes = {}

    def note(cause, block):
        causes.setdefault(cause, set()).add(block.name)

    for each in moved_without_keys(objects):
        note("constraints and drivers", each)
    for each in objects:
        for path in [curve.data_path for curve in curves_of(each) if not KEPT.match(curve.data_path)]:
            note("keyed visibility" if path.startswith("hide") else "keyed settings", each)
        if curves_of(each.data):
            note("keyed settings", each)
        if each.rigid_body or any(modifier.type in MOVING_MODIFIERS for modifier in each.modifiers):
            note("simulations", each)
        if getattr(each.data, "shape_keys", None) and any(modifier.type != "ARMATURE" for modifier in each.modifiers):
            note("shape keys under modifiers", each)
    for material in materials:
        if curves_of(material) or curves_of(material.node_tree):
            note("keyed materials", material)
    return {cause: sorted(names) for cause, names in causes.items()}
