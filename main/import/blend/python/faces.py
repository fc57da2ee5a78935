# Keeps quads and n-gons through the export. A GLB file holds only triangles, so each primitive's extras get the number
# of triangles in each of its faces.
import bpy
import numpy


def read_integers(items, attribute):
    """Returns one integer attribute of every item in a Blender collection, as an array."""
    values = numpy.empty(len(items), dtype=numpy.int32)
    items.foreach_get(attribute, values)
    return values


# The glTF exporter looks for a class of this name, and calls its hooks.
class glTF2ExportUserExtension:
    def gather_mesh_hook(self, gltf_mesh, mesh, *_):
        if not isinstance(mesh, bpy.types.Mesh):
            return
        triangle_counts = read_integers(mesh.polygons, "loop_total") - 2
        material_slots = read_integers(mesh.polygons, "material_index")
        # The exporter makes a primitive for each material in use, in their order, and keeps the order of its faces.
        for primitive, slot in zip(gltf_mesh.primitives, numpy.unique(material_slots)):
            face_runs = triangle_counts[material_slots == slot]
            if face_runs.max() > 1:
                primitive.extras = {"clipspaceFaceRuns": face_runs.tolist()}


def register_export_extension():
    """Lists this module as an add-on, where the exporter looks for extensions. The preferences are never saved."""
    bpy.context.preferences.addons.new().module = __name__
