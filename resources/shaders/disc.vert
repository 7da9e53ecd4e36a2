#version 330 core
// One square per disc, given as a centre and a radius in the world's units.
layout(location = 0) in vec2 centre;
uniform vec2 origin;    // the world's point in the middle of the view
uniform vec2 to_clip;
uniform float radius;
uniform float pixel;    // a device pixel in the world's units
out vec2 offset;

void main() {
    offset = (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * (radius + pixel);
    gl_Position = vec4((centre + offset - origin) * to_clip, 0.0, 1.0);
}
