#version 330 core
// A picture laid over the planet: north at the top, 180 degrees west at the left.
#include surface.glsl
in vec2 offset;
uniform sampler2D map;
out vec4 fragment;

void main() {
    vec3 point = point_at(offset);
    vec2 place = vec2(0.5 + 0.5 * atan(point.y, point.x) / PI, acos(clamp(point.z, -1.0, 1.0)) / PI);
    fragment = texture(map, place) * vec4(1.0, 1.0, 1.0, on_planet(offset));
}
