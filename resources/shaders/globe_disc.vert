#version 330 core
// A circle on the sphere is flat: it lies at some height above the middle, around its centre.
layout(location = 0) in vec3 centre;
uniform vec3 axes[3];
uniform vec2 middle;
uniform vec2 to_clip;
uniform float radius, height, pixel;
out vec2 offset;

void main() {
    offset = (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * (radius + pixel);
    vec3 across = normalize(cross(centre, abs(centre.z) < 0.9 ? vec3(0, 0, 1) : vec3(1, 0, 0)));
    vec3 point = centre * height + across * offset.x + cross(centre, across) * offset.y;
    vec2 seen = vec2(dot(axes[0], point), dot(axes[1], point));
    // What lies beyond the horizon gets a depth above 1, and is clipped.
    gl_Position = vec4(middle + seen * to_clip, 1.0 - dot(axes[2], point), 1.0);
}
