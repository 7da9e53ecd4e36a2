#version 330 core
// One rectangle around a part of the picture of the planet.
layout(location = 0) in vec2 unused;
uniform vec2 middle;
uniform vec2 to_clip;
uniform vec4 box;  // its middle, and half its width and height
out vec2 offset;   // from the planet's middle, in planet radii

void main() {
    offset = box.xy + (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * box.zw;
    gl_Position = vec4(middle + offset * to_clip, 0.0, 1.0);
}
