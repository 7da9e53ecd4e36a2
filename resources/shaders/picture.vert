#version 330 core
// One square over the whole view.
layout(location = 0) in vec2 unused;

void main() {
    gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0, 0.0, 1.0);
}
