# Runs inside Blender: opens a project without its scripts, and exports it as GLB. It never saves.
# Lines that begin with MARK are messages to Clipspace, which answers the list of images on standard input.
import json
import os
import queue
import sys
import threading

import bpy

MARK = "@clipspace "
PROJECT, OUTPUT = sys.argv[sys.argv.index("--") + 1 :]
# What the exporter understands on the way from an image to a material's output.
PLAIN_NODES = {
    "OUTPUT_MATERIAL", "BSDF_PRINCIPLED", "EMISSION", "BACKGROUND", "BSDF_TRANSPARENT", "MIX_SHADER", "ADD_SHADER",
    "TEX_IMAGE", "NORMAL_MAP", "UVMAP", "TEX_COORD", "MAPPING", "VERTEX_COLOR", "RGB", "VALUE", "REROUTE",
    "SEPRGB", "SEPARATE_COLOR",
}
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
    images = [image for image in bpy.data.images if image.source in {"FILE", "TILED"} and image.users and not image.packed_file]
    tell(
        images=[[image.filepath.removeprefix("//"), stored_path(image)] for image in images],
        libraries=[stored_path(library) for library in bpy.data.libraries],
    )
    for image, path in zip(images, answers.get()):
        image.filepath = path


def nodes_behind(node, found):
    found.add(node)
    for socket in node.inputs:
        for link in socket.links:
            if link.from_node not in found:
                nodes_behind(link.from_node, found)
    return found


def unknown_nodes(material):
    nodes = material.node_tree.nodes if material.node_tree and material.use_nodes else []
    outputs = [node for node in nodes if node.type == "OUTPUT_MATERIAL" and node.is_active_output]
    used = set().union(*(nodes_behind(output, set()) for output in outputs))
    return sorted({node.bl_label for node in used if node.type not in PLAIN_NODES})


def make_instances_real():
    """The exporter leaves out what particles and geometry nodes scatter."""
    graph = bpy.context.evaluated_depsgraph_get()
    scattered = [
        (each.object.original.name, each.parent.original, each.object.data.as_pointer(), each.matrix_world.copy())
        for each in graph.object_instances
        if each.is_instance and each.object.type == "MESH" and is_scatterer(each.parent.original)
    ]
    meshes = {}
    for each in graph.object_instances:
        if each.is_instance and each.object.type == "MESH" and is_scatterer(each.parent.original):
            key = each.object.data.as_pointer()
            if key not in meshes:
                meshes[key] = each.object.data.copy()
    for name, parent, key, matrix in scattered:
        copy = bpy.data.objects.new(name, meshes[key])
        bpy.context.scene.collection.objects.link(copy)
        copy.parent = parent
        copy.matrix_basis = parent.matrix_world.inverted_safe() @ matrix
        copy.hide_render = parent.hide_render


def is_scatterer(owner):
    return owner.type == "MESH" and owner.instance_type != "COLLECTION"


def export():
    wanted = dict(
        filepath=OUTPUT, export_format="GLB", export_apply=True, export_yup=False, export_cameras=True,
        use_active_scene=True, export_all_influences=True,
    )
    known = bpy.ops.export_scene.gltf.get_rna_type().properties.keys()
    bpy.ops.export_scene.gltf(**{name: value for name, value in wanted.items() if name in known})


def main():
    threading.Thread(target=listen, daemon=True).start()
    tell(progress=0.1)
    bpy.ops.wm.open_mainfile(filepath=PROJECT, load_ui=False, use_scripts=False)
    tell(progress=0.3)
    relink_images()
    if bpy.context.object and bpy.context.object.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    make_instances_real()
    scene = bpy.context.scene
    bpy.context.view_layer.update()
    shown = [each for each in scene.objects if each.visible_get() and not each.hide_render]
    materials = {slot.material for each in shown for slot in each.material_slots if slot.material}
    names = {each.name for each in shown}
    facts = dict(
        metresPerUnit=scene.unit_settings.scale_length,
        framesPerSecond=scene.render.fps / scene.render.fps_base,
        hidden=[each.name for each in scene.objects if each.name not in names],
        skipped=sorted({each.type for each in shown} - DRAWN_TYPES - UNDRAWN_TYPES),
        nodes={material.name: unknown_nodes(material) for material in materials if unknown_nodes(material)},
        hasScripts=bool(bpy.app.autoexec_fail),
    )
    tell(progress=0.4)
    export()
    tell(facts=facts)


try:
    main()
except Exception as error:
    tell(problem=(str(error).strip().splitlines() or [type(error).__name__])[-1])
# The listener holds standard input, which would trouble an orderly end.
os._exit(0)
