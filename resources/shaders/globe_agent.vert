#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in float state;
uniform vec3 axes[3];
uniform vec2 middle;
uniform vec2 to_clip;
uniform float diameter;  // in device pixels
uniform vec3 colours[12];
flat out vec3 colour;
flat out float size;

const int INFECTIOUS = 1, IMMUNE = 2;

void main() {
    vec3 seen = vec3(dot(axes[0], position), dot(axes[1], position), dot(axes[2], position));
    // The far side is put outside the clipping volume.
    gl_Position = vec4(middle + seen.xy * to_clip, seen.z < 0.0 ? 2.0 : 0.0, 1.0);
    float emphasis = int(state) == INFECTIOUS ? 1.45 : int(state) == IMMUNE ? 0.8 : 1.0;
    size = diameter * emphasis * mix(0.6, 1.0, sqrt(max(seen.z, 0.0))) + 1.0;
    gl_PointSize = size;
    colour = colours[int(state)];
}
