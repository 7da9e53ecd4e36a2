#version 330 core
// The sphere is worked out pixel by pixel, so it is round at any zoom.
in vec2 offset;
uniform vec3 axes[3];  // right, up and towards the viewer
uniform float pixel;   // a device pixel in planet radii
uniform vec3 sea, land, halo, ink;
uniform vec3 shadow, light;  // what colours are multiplied by on either side
uniform float has_land;
uniform sampler2D land_mask;
out vec4 fragment;

const float PI = 3.14159265;
const vec3 LIGHT = normalize(vec3(-0.45, 0.5, 0.75));

// 1 on a line of some pixels' width around where a value is 0.
float line(float value, float per_pixel, float width) {
    return clamp(0.5 + 0.5 * width - abs(value) / max(per_pixel, 1e-7), 0.0, 1.0);
}

// Good to a thousandth of a degree, and much quicker than atan on a software renderer.
vec2 angles(vec2 cosines, vec2 sines) {
    vec2 c = abs(cosines), s = abs(sines);
    vec2 x = min(c, s), xx = x * x;
    vec2 arcsine = x * (1.000032 + xx * (0.165467 + xx * (0.087422 + xx * (-0.005372 + xx * 0.108286))));
    vec2 angle = mix(arcsine, PI / 2.0 - arcsine, greaterThan(s, c));
    return mix(angle, PI - angle, lessThan(cosines, vec2(0.0))) * sign(sines);
}

void main() {
    float from_middle = length(offset);
    vec3 normal = vec3(offset, sqrt(max(1.0 - dot(offset, offset), 0.0)));
    vec3 point = axes[0] * normal.x + axes[1] * normal.y + axes[2] * normal.z;
    float from_axis = length(point.xy);
    // The cosines and the sines of longitude and latitude.
    vec2 cosines = vec2(point.x / max(from_axis, 1e-9), from_axis);
    vec2 sines = vec2(point.y / max(from_axis, 1e-9), point.z);

    vec3 colour = sea;
    if (has_land > 0.0) {
        float texels = pixel * float(textureSize(land_mask, 0).y) / PI;
        vec2 place = 0.5 + angles(cosines, sines) * vec2(0.5, -1.0) / PI;
        float mask = texture(land_mask, place).r;
        float soft = 0.5 * min(texels, 1.0);
        colour = mix(sea, land, smoothstep(0.5 - soft, 0.5 + soft, mask));
    }
    // A line every 30 degrees, where the sine of six times an angle is 0.
    vec2 doubled = 2.0 * sines * cosines;
    vec2 waves = doubled * (3.0 - 4.0 * doubled * doubled), slopes = fwidth(waves);
    float meridian = line(waves.x, slopes.x, 0.8) * smoothstep(0.05, 0.2, from_axis);
    colour = mix(colour, ink, 0.16 * max(meridian, line(waves.y, slopes.y, 0.8)) * normal.z);

    float lit = smoothstep(-0.25, 1.0, dot(normal, LIGHT));
    colour *= mix(shadow, light, lit);
    float edge = 1.0 - normal.z;
    colour = mix(colour, halo, 0.55 * edge * edge * edge);
    float inside = clamp((1.0 - from_middle) / pixel + 0.5, 0.0, 1.0);
    float glow = clamp(1.0 - (from_middle - 1.0) / 0.075, 0.0, 1.0);
    fragment = vec4(mix(halo, colour, inside), max(inside, 0.5 * glow * glow * glow));
}
