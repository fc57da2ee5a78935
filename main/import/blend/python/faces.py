# GLB holds only triangles, so each primitive is told how many of them each of its faces has.
import bpy
import numpy


def numbers(items, name):
    values = numpy.empty(len(items), dtype=numpy.int32)
    items.foreach_get(name, values)
    return values


class glTF2ExportUserExtension:
    def gather_mesh_hook(self, exported, mesh, *_):
        if not isinstance(mesh, bpy.types.Mesh):
            return
        runs = numbers(mesh.polygons, "loop_total") - 2
        slots = numbers(mesh.polygons, "material_index")
        # The exporter makes a primitive for each material in use, in their order, and keeps the order of its faces.
        for primitive, slot in zip(exported.primitives, numpy.unique(slots)):
            own = runs[slots == slot]
            if own.max() > 1:
                primitive.extras = {"clipspaceFaceRuns": own.tolist()}


def keep_as_authored():
    """The exporter looks for its extensions among the add-ons. Preferences are never saved."""
    bpy.context.preferences.addons.new().module = __name__
