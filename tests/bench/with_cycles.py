"""Path-traces a plain scene with Cycles. Usage: blender -b -P with_cycles.py -- SCENE OUT WIDTH SAMPLES

It reads what the scenes in the corpus's light/ folder use. Blender's world has Z up, so everything
hangs from one root that turns gnomon's Y up.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy
from mathutils import Vector

setattr(numpy, "bool", bool)  # Debian's glTF importer still uses this name.

PATH, OUT, WIDTH, SAMPLES = sys.argv[-4:]
SCENE = json.loads(Path(PATH).read_text())


def rgba(value: float | list[float]) -> list[float]:
    return [*(value if isinstance(value, list) else [value] * 3), 1]


def attach(data: Any, parent: Any, position: list[float]) -> Any:
    node = bpy.data.objects.new("node", data)
    bpy.context.collection.objects.link(node)
    node.parent, node.location = parent, position
    return node


def aim(node: Any, direction: Vector) -> None:
    """Blender's lights and cameras face along -Z, and this keeps their Y as near to the root's as it can."""
    back = -direction.normalized()
    node.rotation_euler = (math.asin(-back.y), math.atan2(back.x, back.z), 0)


def paint(keys: dict[str, Any]) -> Any:
    material = bpy.data.materials.new("paint")
    material.use_nodes = True
    nodes = material.node_tree.nodes
    shader = nodes["Principled BSDF"] if "roughness" in keys else nodes.new("ShaderNodeBsdfDiffuse")
    shader.inputs[0].default_value = rgba(keys.get("color", 0.8))
    for name in keys.keys() & {"metallic", "roughness"}:
        shader.inputs[name.title()].default_value = keys[name]
    material.node_tree.links.new(shader.outputs[0], nodes["Material Output"].inputs["Surface"])
    return material


def add_object(keys: dict[str, Any], root: Any) -> None:
    place = attach(None, root, keys.get("position", [0, 0, 0]))
    place.rotation_euler = [math.radians(angle) for angle in keys.get("rotation", [0, 0, 0])]
    z_up = attach(None, place, [0, 0, 0])
    z_up.rotation_euler.x = -math.pi / 2
    if "model" in keys:
        bpy.ops.import_scene.gltf(filepath=str(Path(PATH).parent / keys["model"]))
    elif keys["shape"] == "sphere":
        bpy.ops.mesh.primitive_uv_sphere_add(segments=96, ring_count=48, radius=keys["radius"])
        bpy.ops.object.shade_smooth()
    else:
        size = keys["size"]
        is_box = keys["shape"] == "box"
        (bpy.ops.mesh.primitive_cube_add if is_box else bpy.ops.mesh.primitive_plane_add)(size=1)
        bpy.context.object.scale = (size[0], size[-1], size[1] if is_box else 1)
    for node in bpy.context.selected_objects:
        node.parent = node.parent or z_up
        if "material" in keys:
            node.data.materials.append(paint(keys["material"]))


def add_light(keys: dict[str, Any], root: Any) -> None:
    if keys["type"] == "area":
        light = bpy.data.lights.new("panel", "AREA")
        light.shape, light.size, light.size_y = "RECTANGLE", *keys["size"]
        light.energy = 4 * light.size * light.size_y * keys["intensity"]
    else:
        light = bpy.data.lights.new("sun", "SUN")
        light.energy, light.angle = math.pi * keys["intensity"], math.radians(keys["source_angle"])
    light.color = rgba(keys.get("color", 1))[:3]
    aim(attach(light, root, keys.get("position", [0, 0, 0])), Vector(keys["direction"]))


def make_sky() -> Any:
    world = bpy.data.worlds.new("sky")
    world.use_nodes = True
    color, strength = world.node_tree.nodes["Background"].inputs[:2]
    color.default_value = rgba(SCENE.get("ambient", 0))
    if "environment" in SCENE:
        panorama = world.node_tree.nodes.new("ShaderNodeTexEnvironment")
        panorama.image = bpy.data.images.load(str(Path(PATH).parent / SCENE["environment"]["map"]))
        world.node_tree.links.new(panorama.outputs["Color"], color)
        strength.default_value = SCENE["environment"]["intensity"]
    return world


def main() -> None:
    bpy.ops.wm.read_homefile(use_empty=True)
    scene, view = bpy.context.scene, SCENE["camera"]
    root = attach(None, None, [0, 0, 0])
    root.rotation_euler.x = math.pi / 2
    for keys in SCENE["objects"]:
        add_object(keys, root)
    for keys in SCENE.get("lights", []):
        add_light(keys, root)
    scene.world = make_sky()
    scene.camera = attach(bpy.data.cameras.new("camera"), root, view["position"])
    scene.camera.data.sensor_fit, scene.camera.data.angle_y = "VERTICAL", math.radians(view["fov"])
    aim(scene.camera, Vector(view["target"]) - Vector(view["position"]))

    width, height = SCENE["image"]["size"]
    scene.render.resolution_x, scene.render.resolution_y = int(WIDTH), int(WIDTH) * height // width
    scene.render.engine, scene.render.filepath, scene.render.dither_intensity = "CYCLES", OUT, 0
    scene.render.image_settings.color_mode, scene.view_settings.view_transform = "RGB", "Standard"
    settings = {"samples": int(SAMPLES), "max_bounces": 8, "diffuse_bounces": 8, "glossy_bounces": 8,
                "pixel_filter_type": "BOX", "use_denoising": False, "use_adaptive_sampling": False,
                "caustics_reflective": False}
    for name, value in settings.items():
        setattr(scene.cycles, name, value)
    bpy.ops.render.render(write_still=True)


main()
