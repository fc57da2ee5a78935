# Converts materials to what the glTF exporter understands, and finds the shader nodes that it will ignore.

# The exporter turns one node of these types into a material's surface.
SURFACE_NODES = {"BSDF_PRINCIPLED", "BACKGROUND"}
# The exporter understands these nodes on the way from an image to a material's output.
SUPPORTED_NODES = SURFACE_NODES | {
    "OUTPUT_MATERIAL", "EMISSION", "BSDF_TRANSPARENT", "MIX_SHADER", "ADD_SHADER", "TEX_IMAGE", "NORMAL_MAP", "UVMAP",
    "TEX_COORD", "MAPPING", "VERTEX_COLOR", "RGB", "VALUE", "REROUTE", "SEPRGB", "SEPARATE_COLOR",
}
# The shaders that a Principled BSDF can replace, each with the metallic value that imitates it.
METALLIC_BY_SHADER = {"BSDF_DIFFUSE": 0, "BSDF_GLOSSY": 1, "BSDF_ANISOTROPIC": 1}


def used_nodes(material):
    """Returns the shader nodes that lead to a material's active output."""
    all_nodes = material.node_tree.nodes if material.node_tree and material.use_nodes else []
    nodes = [node for node in all_nodes if node.type == "OUTPUT_MATERIAL" and node.is_active_output]
    # The list grows while it is walked, which makes this a breadth-first search.
    for node in nodes:
        nodes += {link.from_node for socket in node.inputs for link in socket.links} - set(nodes)
    return nodes


def used_images(material):
    return [node.image for node in used_nodes(material) if node.type == "TEX_IMAGE"]


def convert_to_principled(material):
    """Replaces each diffuse or glossy shader with a Principled BSDF that has the same inputs and links."""
    tree = material.node_tree
    for shader in [node for node in used_nodes(material) if node.type in METALLIC_BY_SHADER]:
        metallic = METALLIC_BY_SHADER[shader.type]
        principled = tree.nodes.new("ShaderNodeBsdfPrincipled")
        principled.inputs["Metallic"].default_value = metallic
        principled.inputs["Roughness"].default_value = 1
        input_names = {"Color": "Base Color", "Normal": "Normal"}
        # A diffuse shader's roughness is not a specular roughness, so it is not carried over.
        if metallic:
            input_names["Roughness"] = "Roughness"
        for old_name, new_name in input_names.items():
            principled.inputs[new_name].default_value = shader.inputs[old_name].default_value
            for link in shader.inputs[old_name].links:
                tree.links.new(link.from_socket, principled.inputs[new_name])
        for socket in [link.to_socket for link in shader.outputs[0].links]:
            tree.links.new(principled.outputs[0], socket)


def unsupported_nodes(material):
    """Returns the names, in words for the user, of what a material uses and the exporter ignores."""
    nodes = used_nodes(material)
    names = {node.bl_label for node in nodes if node.type not in SUPPORTED_NODES}
    if sum(node.type in SURFACE_NODES for node in nodes) > 1:
        names.add("all shaders of a mix but one")
    for node in nodes:
        if node.type == "TEX_COORD":
            linked_outputs = [socket.name for socket in node.outputs if socket.is_linked]
            names |= {output + " coordinates" for output in linked_outputs if output != "UV"}
        if node.type == "TEX_IMAGE" and node.projection != "FLAT":
            names.add(node.projection.title() + " projection")
    return sorted(names)


def ignores_vertex_colors(material):
    """Returns whether no node can read vertex colours. A node group is not searched, and is assumed to read them."""
    return not any(node.type in {"VERTEX_COLOR", "ATTRIBUTE", "GROUP"} for node in used_nodes(material))
