#version 330 core
uniform sampler2D picture;  // of the view's size, top row first, colours multiplied by opacity
uniform vec2 viewport;
out vec4 fragment;

void main() {
    vec4 texel = texelFetch(picture, ivec2(gl_FragCoord.x, viewport.y - gl_FragCoord.y), 0);
    fragment = vec4(texel.rgb / max(texel.a, 0.001), texel.a);
}
