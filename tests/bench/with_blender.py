"""Draws a gnomon benchmark scene with EEVEE at 4 samples. Usage: blender -b -P THIS -- SCENE.json OUT.png"""

import json
import math
import sys

import bpy
from mathutils import Vector


def z_up(point: list[float]) -> Vector:
    return Vector((point[0], -point[2], point[1]))


def main(scene_path: str, out: str) -> None:
    given = json.load(open(scene_path))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.obj_import(filepath=given["objects"][0]["model"])
    bpy.ops.object.shade_smooth()
    eye = z_up(given["camera"]["position"])
    bpy.ops.object.camera_add(location=eye, rotation=(z_up(given["camera"]["target"]) - eye).to_track_quat("-Z", "Y").to_euler())
    scene = bpy.context.scene
    scene.camera = bpy.context.object
    scene.camera.data.sensor_fit = "VERTICAL"
    scene.camera.data.angle_y = math.radians(given["camera"]["fov"])
    bpy.ops.object.light_add(type="SUN", rotation=z_up(given["lights"][0]["direction"]).to_track_quat("-Z", "Y").to_euler())
    bpy.context.object.data.energy = math.pi
    scene.render.engine = "BLENDER_EEVEE"
    scene.eevee.taa_render_samples = 4
    scene.render.resolution_x, scene.render.resolution_y = given["image"]["size"]
    scene.render.filepath = out
    bpy.ops.render.render(write_still=True)


main(*sys.argv[sys.argv.index("--") + 1 :])
