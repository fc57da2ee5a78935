# Materials: what can be put into the exporter's terms, and what it will leave out.
SURFACES = {"BSDF_PRINCIPLED", "BACKGROUND"}
# What the exporter understands on the way from an image to a material's output.
PLAIN_NODES = SURFACES | {
    "OUTPUT_MATERIAL", "EMISSION", "BSDF_TRANSPARENT", "MIX_SHADER", "ADD_SHADER", "TEX_IMAGE", "NORMAL_MAP", "UVMAP",
    "TEX_COORD", "MAPPING", "VERTEX_COLOR", "RGB", "VALUE", "REROUTE", "SEPRGB", "SEPARATE_COLOR",
}
METALLIC = {"BSDF_DIFFUSE": 0, "BSDF_GLOSSY": 1, "BSDF_ANISOTROPIC": 1}


def used_nodes(material):
    nodes = material.node_tree.nodes if material.node_tree and material.use_nodes else []
    found = [node for node in nodes if node.type == "OUTPUT_MATERIAL" and node.is_active_output]
    for node in found:
        found += {link.from_node for socket in node.inputs for link in socket.links} - set(found)
    return found


def images_of(material):
    return [node.image for node in used_nodes(material) if node.type == "TEX_IMAGE"]


def make_principled(material):
    tree = material.node_tree
    for old in [node for node in used_nodes(material) if node.type in METALLIC]:
        new = tree.nodes.new("ShaderNodeBsdfPrincipled")
        new.inputs["Metallic"].default_value = METALLIC[old.type]
        new.inputs["Roughness"].default_value = 1
        pairs = {"Color": "Base Color", "Normal": "Normal", **({"Roughness": "Roughness"} if METALLIC[old.type] else {})}
        for source, target in pairs.items():
            new.inputs[target].default_value = old.inputs[source].default_value
            for link in old.inputs[source].links:
                tree.links.new(link.from_socket, new.inputs[target])
        for socket in [link.to_socket for link in old.outputs[0].links]:
            tree.links.new(new.outputs[0], socket)


def unknown_nodes(material):
    used = used_nodes(material)
    names = {node.bl_label for node in used if node.type not in PLAIN_NODES}
    if sum(node.type in SURFACES for node in used) > 1:
        names.add("all shaders of a mix but one")
    for node in used:
        if node.type == "TEX_COORD":
            names |= {socket.name + " coordinates" for socket in node.outputs if socket.is_linked and socket.name != "UV"}
        if node.type == "TEX_IMAGE" and node.projection != "FLAT":
            names.add(node.projection.title() + " projection")
    return sorted(names)


def ignores_vertex_colors(material):
    return not any(node.type in {"VERTEX_COLOR", "ATTRIBUTE", "GROUP"} for node in used_nodes(material))
