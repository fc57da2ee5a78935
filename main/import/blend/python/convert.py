# Runs inside Blender: opens a project without running its scripts, and exports it as a GLB file. It never saves.
# Output lines that begin with MESSAGE_PREFIX are JSON messages to Clipspace, which run-blender.ts reads. Clipspace
# answers the list of images on standard input.
import json
import os
import queue
import sys
import threading

import bpy

sys.path.insert(0, os.path.dirname(__file__))
import faces
import instances
import materials
import motion

MESSAGE_PREFIX = "@clipspace "
PROJECT_PATH, GLB_PATH = sys.argv[sys.argv.index("--") + 1 :]
# Objects of these types are exported as meshes.
MESH_TYPES = {"MESH", "CURVE", "SURFACE", "FONT"}
# Objects of these types have nothing to draw, so they need no warning.
HELPER_TYPES = {"EMPTY", "ARMATURE", "CAMERA", "LATTICE", "SPEAKER", "LIGHT_PROBE"}

replies = queue.Queue()


def read_replies():
    """Queues Clipspace's replies. Standard input closes when Clipspace ends, and Blender then exits too."""
    for line in sys.stdin.buffer:
        replies.put(json.loads(line))
    os._exit(1)


def send(**message):
    # The first newline ends any line of Blender's own output that is still open.
    print("\n" + MESSAGE_PREFIX + json.dumps(message), flush=True)


def absolute_path(datablock):
    return bpy.path.abspath(datablock.filepath, library=datablock.library)


def relink_images():
    """Points each external image at the file that Clipspace finds for it. Returns each image's original path."""
    images = [
        image
        for image in bpy.data.images
        if image.source in {"FILE", "TILED"} and image.users and not image.packed_file
    ]
    # In Blender, a path that starts with "//" is relative to the project.
    original_paths = {image: image.filepath.removeprefix("//") for image in images}
    send(
        images=[[original_paths[image], absolute_path(image)] for image in images],
        libraries=[absolute_path(library) for library in bpy.data.libraries],
    )
    for image, path in zip(images, replies.get()):
        image.filepath = path
    return original_paths


def texture_paths(material, original_paths):
    """Returns the original paths of the external images that a material uses."""
    return sorted({original_paths[image] for image in materials.used_images(material) if image in original_paths})


def export_glb():
    options = dict(
        filepath=GLB_PATH,
        export_format="GLB",
        export_apply=True,
        export_yup=False,
        export_cameras=True,
        use_active_scene=True,
        export_all_influences=True,
        export_current_frame=True,
        export_rest_position_armature=False,
    )
    faces.register_export_extension()
    # The exporter refuses an option that its version does not have.
    supported_options = bpy.ops.export_scene.gltf.get_rna_type().properties.keys()
    bpy.ops.export_scene.gltf(**{name: value for name, value in options.items() if name in supported_options})


def main():
    threading.Thread(target=read_replies, daemon=True).start()
    send(progress=0.1)
    bpy.ops.wm.open_mainfile(filepath=PROJECT_PATH, load_ui=False, use_scripts=False)
    send(progress=0.3)
    original_paths = relink_images()
    if bpy.context.object and bpy.context.object.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    instances.realise_scattered_instances()
    owner_by_holder = instances.add_instance_holders()
    scene = bpy.context.scene
    bpy.context.view_layer.update()

    # The holder of a collection instance is visible if the object that owned the instance is.
    visible_objects = {
        obj for obj in scene.objects if owner_by_holder.get(obj, obj).visible_get() and not obj.hide_render
    }
    instanced_objects = {
        instance.object.original
        for instance in bpy.context.evaluated_depsgraph_get().object_instances
        if instance.is_instance
    }
    drawn_objects = visible_objects | instanced_objects
    drawn_materials = {slot.material for obj in drawn_objects for slot in obj.material_slots if slot.material}
    for material in drawn_materials:
        materials.convert_to_principled(material)
    unsupported_nodes = {material.name: materials.unsupported_nodes(material) for material in drawn_materials}

    # The fields are described at `projectInfoSchema`, in run-blender.ts.
    project = dict(
        metresPerUnit=scene.unit_settings.scale_length,
        framesPerSecond=scene.render.fps / scene.render.fps_base,
        instanceHolders=[holder.name for holder in owner_by_holder],
        hiddenInScene=[obj.name for obj in scene.objects if obj not in visible_objects],
        hiddenEverywhere=[obj.name for obj in bpy.data.objects if obj.hide_render or obj.hide_viewport],
        skippedObjectTypes=sorted({obj.type for obj in drawn_objects} - MESH_TYPES - HELPER_TYPES),
        unsupportedNodes={name: nodes for name, nodes in unsupported_nodes.items() if nodes},
        texturePaths={material.name: texture_paths(material, original_paths) for material in drawn_materials},
        materialsWithoutVertexColors=[
            material.name for material in drawn_materials if materials.ignores_vertex_colors(material)
        ],
        unplayedMotion=motion.find_unplayed_motion(drawn_objects, drawn_materials),
        hasScripts=bool(bpy.app.autoexec_fail),
    )
    send(progress=0.4)
    export_glb()
    send(project=project)


try:
    main()
except Exception as error:
    # An operator's error is a whole traceback followed by a "Location:" line. The cause is the last line before that.
    lines = [line for line in str(error).strip().splitlines() if not line.startswith("Location:")]
    send(error=lines[-1] if lines else type(error).__name__)
# The thread that reads the replies still holds standard input, which would disturb a normal shutdown.
os._exit(0)
