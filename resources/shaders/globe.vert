#version 330 core
// One square around the globe and its halo.
layout(location = 0) in vec2 unused;
uniform vec2 middle;
uniform vec2 to_clip;
out vec2 offset;  // in planet radii

void main() {
    offset = (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * 1.08;
    gl_Position = vec4(middle + offset * to_clip, 0.0, 1.0);
}
