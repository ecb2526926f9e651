"""The OpenGL 2.1 shaders of the 3D view. Their colours are in `scene/backdrop.py`."""

from typing import NamedTuple

from ordet.scene.backdrop import AIR, GAMMA, GROUND, HAZE, NIGHT, SEA, TWILIGHT


class Source(NamedTuple):
    attributes: dict[str, int]  # each one's name, and how many numbers it is
    vertex: str
    fragment: str


_DAYLIGHT = f"float daylight(float sine) {{ return smoothstep(-{TWILIGHT}, {TWILIGHT}, sine); }}"

# Directions are in the body-fixed frame, scaled so that the body is a unit sphere.
GLOBE = Source(
    {"position": 3, "place": 2},
    """
    attribute vec3 position; attribute vec2 place;
    uniform mat4 to_clip; uniform vec3 eye; uniform vec3 sun;
    varying vec2 uv; varying vec2 sines;
    void main() {
        uv = place;
        sines = vec2(dot(position, sun), dot(position, normalize(eye - position)));
        gl_Position = to_clip * vec4(position, 1.0);
    }""",
    f"""
    uniform sampler2D image; uniform vec4 tint;
    varying vec2 uv; varying vec2 sines;
    {_DAYLIGHT}
    void main() {{
        vec3 ground = pow(texture2D(image, uv).rgb, vec3({GAMMA}));
        ground = mix(ground + vec3{SEA} * (1.0 - ground), tint.rgb, tint.a);
        float day = daylight(sines.x), low = 1.0 - max(sines.y, 0.0);
        vec3 colour = ground * mix(vec3{NIGHT}, vec3(0.8 + 0.25 * max(sines.x, 0.0)), day);
        float air = 0.8 * low * low * low * low * (0.45 + 0.55 * day) * (1.0 - tint.a);
        gl_FragColor = vec4(mix(colour, vec3{AIR}, air), 1.0);
    }}""",
)

# A band that stands on the body's edge. Its height runs from -1, just inside, through 0 to 1.
RIM = Source(
    {"position": 3, "level": 1},
    """
    attribute vec3 position; attribute float level;
    uniform mat4 to_clip; uniform vec3 sun;
    varying float height; varying float sine;
    void main() {
        height = level; sine = dot(normalize(position), sun);
        gl_Position = to_clip * vec4(position, 1.0);
    }""",
    f"""
    uniform vec3 colour;
    varying float height; varying float sine;
    {_DAYLIGHT}
    void main() {{
        float thin = 1.0 - abs(height);
        gl_FragColor = vec4(colour, 0.85 * thin * thin * thin * (0.45 + 0.55 * daylight(sine)));
    }}""",
)

# The whole picture, seen from a site. Each corner has the direction that it looks in.
SITE = Source(
    {"position": 2, "way": 3},
    """
    attribute vec2 position; attribute vec3 way;
    uniform mat4 to_clip;
    varying vec3 ray;
    void main() { ray = way; gl_Position = to_clip * vec4(position, 0.0, 1.0); }""",
    f"""
    uniform vec3 up; uniform vec3 zenith;
    varying vec3 ray;
    void main() {{
        float sine = dot(normalize(ray), up);
        vec3 sky = mix(zenith, vec3{HAZE}, exp(-6.0 * abs(sine)));
        vec3 ground = mix(vec3{GROUND}, vec3{HAZE}, 0.35 * exp(-25.0 * abs(sine)));
        gl_FragColor = vec4(sine >= 0.0 ? sky : ground, 1.0);
    }}""",
)

# Lines and faces. `across` is the distance from a line's middle, and half its width, in pixels:
# so its edges are smooth with no multisampling, which software OpenGL is too slow for.
PAINT = Source(
    {"position": 3, "colour": 4, "across": 2},
    """
    attribute vec3 position; attribute vec4 colour; attribute vec2 across;
    uniform mat4 to_clip;
    varying vec4 ink; varying vec2 edge;
    void main() { ink = colour; edge = across; gl_Position = to_clip * vec4(position, 1.0); }""",
    """
    uniform float opacity;
    varying vec4 ink; varying vec2 edge;
    void main() {
        float covered = clamp(edge.y + 0.5 - abs(edge.x), 0.0, 1.0);
        gl_FragColor = vec4(ink.rgb, ink.a * covered * opacity);
    }""",
)
