#version 330 core
layout(location = 0) in vec2 position;
layout(location = 1) in vec4 tint;
uniform vec2 origin;
uniform vec2 to_clip;
out vec4 colour;

void main() {
    gl_Position = vec4((position - origin) * to_clip, 0.0, 1.0);
    colour = tint;
}
