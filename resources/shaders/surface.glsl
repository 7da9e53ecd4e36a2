// Which point of the planet is seen at a place in the picture, on the globe or on the flat map.
uniform vec3 axes[3];  // right, up and towards the viewer
uniform float is_map;
uniform float pixel;   // a device pixel in planet radii

const float PI = 3.14159265;

// On the map, an offset is longitude and latitude. Off the globe, it gives a point of the rim.
vec3 point_at(vec2 offset) {
    if (is_map > 0.0) return vec3(cos(offset.y) * vec2(cos(offset.x), sin(offset.x)), sin(offset.y));
    float height = sqrt(max(1.0 - dot(offset, offset), 0.0));
    return axes[0] * offset.x + axes[1] * offset.y + axes[2] * height;
}

// From 0 off the planet to 1 on it, over one pixel.
float on_planet(vec2 offset) {
    vec2 beyond = abs(offset) - vec2(PI, PI / 2.0);
    float outside = is_map > 0.0 ? max(beyond.x, beyond.y) : length(offset) - 1.0;
    return clamp(0.5 - outside / pixel, 0.0, 1.0);
}
