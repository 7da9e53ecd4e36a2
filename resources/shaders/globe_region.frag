#version 330 core
#include surface.glsl
in vec2 offset;
uniform vec3 centre;
uniform float chord;  // the straight-line radius
uniform float fill, hatching, rim;
uniform vec3 colour;
out vec4 fragment;

void main() {
    float beyond = distance(point_at(offset), centre) - chord;
    float stripe = step(fract((gl_FragCoord.x + gl_FragCoord.y) / 8.0), 0.25);
    float on_rim = clamp(0.5 + 0.5 * rim - abs(beyond) / max(fwidth(beyond), 1e-7), 0.0, 1.0);
    float opacity = max((fill + hatching * stripe) * step(beyond, 0.0), on_rim);
    fragment = vec4(colour, opacity * on_planet(offset));
}
