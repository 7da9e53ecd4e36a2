#version 330 core
// A map laid over the globe: north at the top, 180 degrees west at the left.
in vec2 offset;
uniform vec3 axes[3];  // right, up and towards the viewer
uniform sampler2D map;
out vec4 fragment;

const float PI = 3.14159265;

void main() {
    float height_squared = 1.0 - dot(offset, offset);
    if (height_squared < 0.0) discard;
    vec3 point = axes[0] * offset.x + axes[1] * offset.y + axes[2] * sqrt(height_squared);
    vec2 place = vec2(0.5 + 0.5 * atan(point.y, point.x) / PI, acos(clamp(point.z, -1.0, 1.0)) / PI);
    fragment = texture(map, place);
}
