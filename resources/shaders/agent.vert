#version 330 core
// sim/charts/dots.py draws the same dots without a graphics card; keep the two alike.
layout(location = 0) in vec3 position;
layout(location = 1) in float state;
uniform vec4 projection[3];  // to x and y in device pixels, and to how far a place faces the viewer
uniform vec2 viewport;
uniform vec4 styles[12];     // a colour and a diameter for each state
flat out vec3 colour;
flat out float size;

void main() {
    vec4 point = vec4(position, 1.0);
    vec2 pixel = vec2(dot(projection[0], point), dot(projection[1], point));
    float facing = dot(projection[2], point);
    // The far side is put outside the clipping volume.
    gl_Position = vec4((2.0 * pixel / viewport - 1.0) * vec2(1, -1), facing < 0.0 ? 2.0 : 0.0, 1.0);
    size = styles[int(state)].w * mix(0.6, 1.0, sqrt(max(facing, 0.0))) + 1.0;
    gl_PointSize = size;
    colour = styles[int(state)].rgb;
}
