#version 330 core
in vec2 offset;
uniform float radius;
uniform float pixel;
uniform vec3 colour;
out vec4 fragment;

void main() {
    float inside = (radius - length(offset)) / pixel;
    float opacity = mix(0.5, 0.1, clamp(inside - 0.7, 0.0, 1.0));  // a firm rim, a faint middle
    fragment = vec4(colour, opacity * clamp(inside + 0.5, 0.0, 1.0));
}
