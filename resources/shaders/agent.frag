#version 330 core
flat in vec3 colour;
flat in float size;
out vec4 fragment;

void main() {
    float to_edge = (0.5 - length(gl_PointCoord - 0.5)) * size;
    fragment = vec4(colour, clamp(to_edge, 0.0, 1.0));
}
