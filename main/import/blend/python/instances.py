# Rewrites Blender's kinds of instancing into forms that every version of the glTF exporter gets right.
import bpy


def add_instance_holders():
    """Moves each collection instance from its object to a new child empty, its holder.

    The object then keeps its other children in the export, and the holder's location applies the collection's offset.
    Returns the original object of each holder.
    """
    owners = [obj for obj in bpy.data.objects if obj.instance_type == "COLLECTION" and obj.instance_collection]
    owner_by_holder = {}
    for owner in owners:
        # Linked data cannot be edited.
        local_collections = [
            collection
            for collection in owner.users_collection
            if not collection.library and not collection.override_library
        ]
        if owner.library or not local_collections:
            continue
        holder = bpy.data.objects.new(owner.name + " instance", None)
        local_collections[0].objects.link(holder)
        holder.parent = owner
        holder.location = -owner.instance_collection.instance_offset
        holder.instance_type = "COLLECTION"
        holder.instance_collection = owner.instance_collection
        holder.hide_render = owner.hide_render or owner.hide_viewport
        owner.instance_type = "NONE"
        owner_by_holder[holder] = owner
    for holder in owner_by_holder:
        holder.instance_collection.instance_offset = (0, 0, 0)
    return owner_by_holder


def is_scatterer(owner):
    """Returns whether an object's instances are scattered ones, and not a collection or a curve's own surface."""
    if owner.instance_type == "COLLECTION":
        return False
    has_geometry_nodes = any(modifier.type == "NODES" for modifier in owner.modifiers)
    return owner.type == "MESH" or (owner.type in {"CURVE", "FONT"} and has_geometry_nodes)


def realise_scattered_instances():
    """Makes real objects of the instances that particles, geometry nodes, vertices and faces scatter."""
    mesh_copies = {}
    scattered = []
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        if instance.is_instance and instance.object.type == "MESH" and is_scatterer(instance.parent.original):
            mesh_id = instance.object.data.as_pointer()
            if mesh_id not in mesh_copies:
                mesh_copies[mesh_id] = instance.object.data.copy()
            name = instance.object.original.name
            scattered.append((name, instance.parent.original, mesh_copies[mesh_id], instance.matrix_world.copy()))
    was_hidden = {owner: owner.hide_render for _, owner, _, _ in scattered}
    for owner in was_hidden:
        if owner.instance_type in {"VERTS", "FACES"}:
            # The owner's children are only the pattern that is instanced, and are not drawn themselves.
            for child in owner.children_recursive:
                child.hide_render = True
            owner.instance_type = "NONE"
            owner.hide_render |= not owner.show_instancer_for_render
        if owner.type != "MESH":
            # A curve's own surface was among its instances, so the curve is emptied to avoid exporting it twice.
            owner.modifiers.clear()
            owner.data = bpy.data.curves.new("", owner.type)
    for name, owner, mesh, matrix in scattered:
        copy = bpy.data.objects.new(name, mesh)
        bpy.context.scene.collection.objects.link(copy)
        copy.parent = owner
        copy.matrix_basis = owner.matrix_world.inverted_safe() @ matrix
        copy.hide_render = was_hidden[owner]
