# Turns instancing into forms that every version of the exporter gets right.
import bpy


def hold_collections():
    """Gives each collection instance an empty of its own, so that its owner keeps its children and the offset counts."""
    owners = [each for each in bpy.data.objects if each.instance_type == "COLLECTION" and each.instance_collection]
    holders = {}
    for owner in owners:
        homes = [home for home in owner.users_collection if not home.library and not home.override_library]
        if owner.library or not homes:
            continue
        holder = bpy.data.objects.new(owner.name + " instance", None)
        homes[0].objects.link(holder)
        holder.parent = owner
        holder.location = -owner.instance_collection.instance_offset
        holder.instance_type = "COLLECTION"
        holder.instance_collection = owner.instance_collection
        holder.hide_render = owner.hide_render or owner.hide_viewport
        owner.instance_type = "NONE"
        holders[holder] = owner
    for holder in holders:
        holder.instance_collection.instance_offset = (0, 0, 0)
    return holders


def is_scatterer(owner):
    has_nodes = any(modifier.type == "NODES" for modifier in owner.modifiers)
    return owner.instance_type != "COLLECTION" and (owner.type == "MESH" or (owner.type in {"CURVE", "FONT"} and has_nodes))


def make_scattered_real():
    """What particles, geometry nodes, vertices and faces scatter becomes objects."""
    meshes = {}
    scattered = []
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and each.object.type == "MESH" and is_scatterer(each.parent.original):
            key = each.object.data.as_pointer()
            if key not in meshes:
                meshes[key] = each.object.data.copy()
            scattered.append((each.object.original.name, each.parent.original, meshes[key], each.matrix_world.copy()))
    off = {owner: owner.hide_render for _, owner, _, _ in scattered}
    for owner in off:
        if owner.instance_type in {"VERTS", "FACES"}:
            # Its children are only the pattern.
            for child in owner.children_recursive:
                child.hide_render = True
            owner.instance_type = "NONE"
            owner.hide_render |= not owner.show_instancer_for_render
        if owner.type != "MESH":
            # A curve's own surface was among its instances.
            owner.modifiers.clear()
            owner.data = bpy.data.curves.new("", owner.type)
    for name, owner, mesh, matrix in scattered:
        copy = bpy.data.objects.new(name, mesh)
        bpy.context.scene.collection.objects.link(copy)
        copy.parent = owner
        copy.matrix_basis = owner.matrix_world.inverted_safe() @ matrix
        copy.hide_render = off[owner]
