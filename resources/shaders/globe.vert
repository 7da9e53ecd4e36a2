#version 330 core
// One square around a part of the picture of the globe.
layout(location = 0) in vec2 unused;
uniform vec2 middle;
uniform vec2 to_clip;
uniform vec3 square;  // its middle, and half its side
out vec2 offset;      // from the globe's middle, in planet radii

void main() {
    offset = square.xy + (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * square.z;
    gl_Position = vec4(middle + offset * to_clip, 0.0, 1.0);
}
