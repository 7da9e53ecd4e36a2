#version 330 core
// The sphere is worked out pixel by pixel, so it is round at any zoom.
in vec2 offset;
uniform vec3 axes[3];  // right, up and towards the viewer
uniform float pixel;   // a device pixel in planet radii
uniform vec3 sea, land, halo, ink;
uniform vec3 shadow, light;  // what colours are multiplied by on either side
uniform float has_land;
uniform sampler2D land_mask;
uniform vec4 caps[120];  // the middle, and the straight-line radius
uniform vec3 cap_ends;   // where the centres, the outbreak regions and the zones end in caps
uniform vec3 cap_colours[3];
uniform float selected;
out vec4 fragment;

const float PI = 3.14159265;
const vec3 LIGHT = normalize(vec3(-0.45, 0.5, 0.75));

// 1 on a line of some pixels' width around where a value is 0.
float line(float value, float per_pixel, float width) {
    return clamp(0.5 + 0.5 * width - abs(value) / max(per_pixel, 1e-7), 0.0, 1.0);
}

void main() {
    float from_middle = length(offset);
    vec3 normal = vec3(offset, sqrt(max(1.0 - dot(offset, offset), 0.0)));
    vec3 point = axes[0] * normal.x + axes[1] * normal.y + axes[2] * normal.z;
    float from_axis = length(point.xy);
    vec2 angles = vec2(atan(point.y, point.x), atan(point.z, from_axis));

    vec3 colour = sea;
    if (has_land > 0.0) {
        float texels = pixel * float(textureSize(land_mask, 0).y) / PI;
        float mask = textureLod(land_mask, 0.5 + angles * vec2(0.5, -1.0) / PI, log2(texels)).r;
        float soft = 0.5 * min(texels, 1.0);
        colour = mix(sea, land, smoothstep(0.5 - soft, 0.5 + soft, mask));
    }
    // A line every 30 degrees. The sine has no jump at the date line.
    vec2 waves = sin(6.0 * angles), slopes = fwidth(waves);
    float meridian = line(waves.x, slopes.x, 0.8) * smoothstep(0.05, 0.2, from_axis);
    colour = mix(colour, ink, 0.16 * max(meridian, line(waves.y, slopes.y, 0.8)) * normal.z);

    for (int cap = 0; cap < int(cap_ends.z); cap++) {
        int kind = int(cap >= int(cap_ends.x)) + int(cap >= int(cap_ends.y));
        float beyond = distance(point, caps[cap].xyz) - caps[cap].w;
        float hatch = step(fract((gl_FragCoord.x + gl_FragCoord.y) / 8.0), 0.25);
        float fill = kind == 0 ? 0.0 : kind == 1 ? 0.16 : 0.12 + 0.3 * hatch;
        float rim = line(beyond, fwidth(beyond), cap == int(selected) ? 2.4 : 1.0);
        colour = mix(colour, cap_colours[kind], max(fill * step(beyond, 0.0), rim));
    }

    float lit = smoothstep(-0.25, 1.0, dot(normal, LIGHT));
    colour *= mix(shadow, light, lit);
    float edge = 1.0 - normal.z;
    colour = mix(colour, halo, 0.55 * edge * edge * edge);
    float inside = clamp((1.0 - from_middle) / pixel + 0.5, 0.0, 1.0);
    float glow = clamp(1.0 - (from_middle - 1.0) / 0.075, 0.0, 1.0);
    fragment = vec4(mix(halo, colour, inside), max(inside, 0.5 * glow * glow * glow));
}
