# Runs inside Blender: opens a project without its scripts, and exports it as GLB. It never saves.
# Lines that begin with MARK are messages to Clipspace, which answers the list of images on standard input.
import json
import os
import queue
import sys
import threading

import bpy

sys.path.insert(0, os.path.dirname(__file__))
import faces
import instances
import looks
import motion

MARK = "@clipspace "
PROJECT, OUTPUT = sys.argv[sys.argv.index("--") + 1 :]
DRAWN_TYPES = {"MESH", "CURVE", "SURFACE", "FONT"}
UNDRAWN_TYPES = {"EMPTY", "ARMATURE", "CAMERA", "LATTICE", "SPEAKER", "LIGHT_PROBE"}

answers = queue.Queue()


def listen():
    for line in sys.stdin.buffer:
        answers.put(json.loads(line))
    # Clipspace has gone.
    os._exit(1)


def tell(**message):
    print("\n" + MARK + json.dumps(message), flush=True)


def stored_path(block):
    return bpy.path.abspath(block.filepath, library=block.library)


def relink_images():
    """Gives each image's path as the project had it."""
    images = [image for image in bpy.data.images if image.source in {"FILE", "TILED"} and image.users and not image.packed_file]
    names = {image: image.filepath.removeprefix("//") for image in images}
    tell(
        images=[[names[image], stored_path(image)] for image in images],
        libraries=[stored_path(library) for library in bpy.data.libraries],
    )
    for image, path in zip(images, answers.get()):
        image.filepath = path
    return names


def export():
    wanted = dict(
        filepath=OUTPUT, export_format="GLB", export_apply=True, export_yup=False, export_cameras=True,
        use_active_scene=True, export_all_influences=True, export_current_frame=True, export_rest_position_armature=False,
    )
    faces.keep_as_authored()
    known = bpy.ops.export_scene.gltf.get_rna_type().properties.keys()
    bpy.ops.export_scene.gltf(**{name: value for name, value in wanted.items() if name in known})


def main():
    threading.Thread(target=listen, daemon=True).start()
    tell(progress=0.1)
    bpy.ops.wm.open_mainfile(filepath=PROJECT, load_ui=False, use_scripts=False)
    tell(progress=0.3)
    names = relink_images()
    if bpy.context.object and bpy.context.object.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    instances.make_scattered_real()
    holders = instances.hold_collections()
    scene = bpy.context.scene
    bpy.context.view_layer.update()
    shown = {each for each in scene.objects if holders.get(each, each).visible_get() and not each.hide_render}
    drawn = shown | {each.object.original for each in bpy.context.evaluated_depsgraph_get().object_instances if each.is_instance}
    materials = {slot.material for each in drawn for slot in each.material_slots if slot.material}
    for material in materials:
        looks.make_principled(material)
    facts = dict(
        metresPerUnit=scene.unit_settings.scale_length,
        framesPerSecond=scene.render.fps / scene.render.fps_base,
        holders=[each.name for each in holders],
        hidden=[each.name for each in scene.objects if each not in shown],
        hiddenEverywhere=[each.name for each in bpy.data.objects if each.hide_render or each.hide_viewport],
        skipped=sorted({each.type for each in drawn} - DRAWN_TYPES - UNDRAWN_TYPES),
        nodes={material.name: looks.unknown_nodes(material) for material in materials if looks.unknown_nodes(material)},
        textures={material.name: sorted({names[each] for each in looks.images_of(material) if each in names}) for material in materials},
        uncolored=[material.name for material in materials if looks.ignores_vertex_colors(material)],
        unplayed=motion.unplayed(drawn, materials),
        hasScripts=bool(bpy.app.autoexec_fail),
    )
    tell(progress=0.4)
    export()
    tell(facts=facts)


try:
    main()
except Exception as error:
    # An operator's error is a whole traceback, and then where it was called from.
    lines = [line for line in str(error).strip().splitlines() if not line.startswith("Location:")]
    tell(problem=(lines or [type(error).__name__])[-1])
# The listener holds standard input, which would trouble an orderly end.
os._exit(0)
