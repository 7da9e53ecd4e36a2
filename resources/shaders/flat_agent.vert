#version 330 core
layout(location = 0) in vec2 position;
layout(location = 1) in float state;
uniform vec2 origin;
uniform vec2 to_clip;
uniform float diameter;  // in device pixels
uniform vec3 colours[12];
flat out vec3 colour;
flat out float size;

void main() {
    gl_Position = vec4((position - origin) * to_clip, 0.0, 1.0);
    size = diameter + 1.0;
    gl_PointSize = size;
    colour = colours[int(state)];
}
