#version 330 core
// The sphere is worked out pixel by pixel, so it is round at any zoom.
#include surface.glsl
in vec2 offset;
uniform vec3 sea, land, halo, ink, accent;
uniform vec3 shadow, light;  // what colours are multiplied by on either side
uniform float has_land, has_countries;
uniform float stripe_pixels;
uniform sampler2D land_mask;
uniform sampler2D country_map;  // each country's number
uniform sampler2D palette;      // each one's colour; in alpha, 1 for stripes and 2 for an outline
out vec4 fragment;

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

float country_at(vec2 texel, vec2 size) {
    return texelFetch(country_map, ivec2(clamp(texel, vec2(0.0), size - 1.0)), 0).r;
}

// Four samples around a place vote for its country. Where the vote is close, there is a border.
vec3 land_colour(vec2 place, vec2 texels_per_pixel, float on_coast) {
    vec2 size = vec2(textureSize(country_map, 0)), apart = max(round(1.4 * texels_per_pixel), 1.0);
    vec2 scaled = place * size / apart - 0.5, corner = (floor(scaled) + 0.5) * apart, f = fract(scaled);
    vec4 votes = vec4(
        country_at(corner, size), country_at(corner + vec2(apart.x, 0.0), size),
        country_at(corner + vec2(0.0, apart.y), size), country_at(corner + apart, size));
    vec4 weights = vec4((1.0 - f.x) * (1.0 - f.y), f.x * (1.0 - f.y), (1.0 - f.x) * f.y, f.x * f.y);
    float winner = votes.x, most = 0.0;
    for (int each = 0; each < 4; each++) {
        float share = dot(weights, vec4(equal(votes, vec4(votes[each]))));
        winner = share > most ? votes[each] : winner;
        most = max(share, most);
    }
    vec4 own = texelFetch(palette, ivec2(winner * 255.0 + 0.5, 0), 0);
    float marks = own.a * 255.0, outlined = step(1.5, marks), striped = step(0.5, marks - 2.0 * outlined);
    float stripe = step(fract((gl_FragCoord.x - gl_FragCoord.y) / stripe_pixels), 0.45);
    vec3 colour = mix(own.rgb, land, striped * stripe);
    float slope = min(texels_per_pixel.y / apart.y, 0.5), away = max(most - 0.5, 0.0);
    colour = mix(colour, ink, 0.6 * line(away, slope, 0.9));
    return mix(colour, accent, outlined * max(max(line(away, slope, 2.4) * step(most, 0.99), on_coast), 0.22));
}

void main() {
    vec3 point = point_at(offset);
    vec3 normal = is_map > 0.0 ? vec3(0, 0, 1) : vec3(offset, sqrt(max(1.0 - dot(offset, offset), 0.0)));
    float from_axis = length(point.xy);
    // The cosines and the sines of longitude and latitude.
    vec2 cosines = vec2(point.x / max(from_axis, 1e-9), from_axis);
    vec2 sines = vec2(point.y / max(from_axis, 1e-9), point.z);

    vec3 colour = sea;
    if (has_land > 0.0) {
        float texels = pixel * float(textureSize(land_mask, 0).y) / PI;
        vec2 place = 0.5 + angles(cosines, sines) * vec2(0.5, -1.0) / PI;
        float mask = textureLod(land_mask, place, 0.0).r;
        float soft = 0.5 * min(texels, 1.0);
        vec3 ground = land;
        if (has_countries > 0.0 && mask > 0.0) {
            ground = land_colour(place, vec2(texels), step(mask, 0.5 + min(2.0 * texels, 0.45)));
        }
        colour = mix(sea, ground, smoothstep(0.5 - soft, 0.5 + soft, mask));
    }
    // A line every 30 degrees, where the sine of six times an angle is 0.
    vec2 doubled = 2.0 * sines * cosines;
    vec2 waves = doubled * (3.0 - 4.0 * doubled * doubled), slopes = fwidth(waves);
    float meridian = line(waves.x, slopes.x, 0.8) * smoothstep(0.05, 0.2, from_axis);
    colour = mix(colour, ink, 0.16 * max(meridian, line(waves.y, slopes.y, 0.8)) * normal.z);

    float inside = on_planet(offset);
    if (is_map > 0.0) {
        fragment = vec4(colour, inside);
        return;
    }
    float lit = smoothstep(-0.25, 1.0, dot(normal, LIGHT));
    colour *= mix(shadow, light, lit);
    float edge = 1.0 - normal.z;
    colour = mix(colour, halo, 0.55 * edge * edge * edge);
    float glow = clamp(1.0 - (length(offset) - 1.0) / 0.075, 0.0, 1.0);
    fragment = vec4(mix(halo, colour, inside), max(inside, 0.5 * glow * glow * glow));
}
