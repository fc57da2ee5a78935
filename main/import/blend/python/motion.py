# Finds the motion that the glTF exporter leaves out. It exports only keyed objects, bones and shape keys.
import re

import bpy

# Matches the data paths of the F-curves that need no warning: transforms, bones and custom properties.
EXPORTED_DATA_PATH = re.compile(r"(delta_)?(location|rotation_|scale)|pose\.bones|\[")
# These modifiers move a mesh without any keys.
SIMULATION_MODIFIERS = {
    "WAVE", "CLOTH", "SOFT_BODY", "OCEAN", "FLUID", "BUILD", "EXPLODE", "MESH_CACHE", "MESH_SEQUENCE_CACHE",
}
# Where in the scene's frame range objects are sampled. The steps are uneven, so that a cycle is unlikely to match them.
SAMPLE_FRACTIONS = (0, 0.23, 0.61, 1)


def fcurves_of(datablock):
    """Returns the F-curves of a datablock's action, from either the older flat actions or the layered ones."""
    animation = getattr(datablock, "animation_data", None)
    if not animation or not animation.action:
        return []
    if hasattr(animation.action, "fcurves"):
        return list(animation.action.fcurves)
    return [
        curve
        for layer in animation.action.layers
        for strip in layer.strips
        for channelbag in strip.channelbags
        for curve in channelbag.fcurves
    ]


def find_driven_objects(objects):
    """Returns the objects that have constraints or drivers, and whose local matrix differs between a few frames."""
    candidates = [obj for obj in objects if obj.constraints or (obj.animation_data and obj.animation_data.drivers)]
    if not candidates:
        return []
    scene = bpy.context.scene
    saved_frame = scene.frame_current
    matrices = {obj: [] for obj in candidates}
    for fraction in SAMPLE_FRACTIONS:
        scene.frame_set(round(scene.frame_start + fraction * (scene.frame_end - scene.frame_start)))
        for obj in candidates:
            matrices[obj].append([round(value, 5) for row in obj.matrix_local for value in row])
    scene.frame_set(saved_frame)
    return [obj for obj in candidates if any(matrix != matrices[obj][0] for matrix in matrices[obj])]


def find_unplayed_motion(objects, materials):
    """Returns the names of the objects and materials whose motion is lost, by its cause in words for the user."""
    names_by_cause = {}

    def record(cause, datablock):
        names_by_cause.setdefault(cause, set()).add(datablock.name)

    for obj in find_driven_objects(objects):
        record("constraints and drivers", obj)
    for obj in objects:
        for curve in fcurves_of(obj):
            if not EXPORTED_DATA_PATH.match(curve.data_path):
                record("keyed visibility" if curve.data_path.startswith("hide") else "keyed settings", obj)
        if fcurves_of(obj.data):
            record("keyed settings", obj)
        if obj.rigid_body or any(modifier.type in SIMULATION_MODIFIERS for modifier in obj.modifiers):
            record("simulations", obj)
        if getattr(obj.data, "shape_keys", None) and any(modifier.type != "ARMATURE" for modifier in obj.modifiers):
            record("shape keys under modifiers", obj)
    for material in materials:
        if fcurves_of(material) or fcurves_of(material.node_tree):
            record("keyed materials", material)
    return {cause: sorted(names) for cause, names in names_by_cause.items()}
