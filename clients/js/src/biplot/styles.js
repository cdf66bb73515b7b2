// How each thing is drawn. The service decides a class's colour and marker, and the theme may change the colour.
import { brightness, css, mixed } from "./theme.js";

const [BLACK, WHITE] = [0, 255].map((level) => [level, level, level]);
const LEAST_ON_DARK = 0.42; // brightness

export const DISC = Array.from({ length: 16 }, (_, at) => [Math.sin((at * Math.PI) / 8), Math.cos((at * Math.PI) / 8)]);
export const DIAMOND = DISC.filter((_, at) => at % 4 === 0).map((corner) => corner.map((value) => 1.3 * value));
export const SQUARE = DISC.filter((_, at) => at % 4 === 2).map((corner) => corner.map(Math.sign));
export const REGION_OPACITY = 0.1;
const OUTLINES = {
  bag: { width: 1.4, fill: 0.08 },
  density: { width: 0.6, fill: 0.09 },
  concentration: { width: 1.3, dash: [6, 3] },
  prediction: { width: 1.3, dash: [9, 3, 2, 3] },
  tolerance_circle: { width: 1.3, dash: [1.5, 3] },
  mean_circle: { width: 0.9, fill: 0.14 },
  mean_region: { width: 1.1, fill: 0.28 },
};

/** A Map from each class's name to its style; null is for rows without a class. `strong` is for text. */
export function classStyles({ classes, palette }, theme) {
  const styles = [...classes, null].map((name, at) => {
    // A geometry saved from a release that sent no palette is still drawn.
    const sent = theme.channelsOf(palette?.colours[at] ?? `oklch(0.58 0.14 ${245 + 137.5 * at})`);
    const corners = palette?.markers[at].map(([right, up]) => [right, -up]) ?? DISC;
    const own = name !== null || !classes.length ? theme.classChannels[at] : null;
    const channels = own ?? (theme.isDark ? lightened(sent) : sent);
    const strong = mixed(channels, theme.isDark ? WHITE : BLACK, 0.3);
    return [name, { corners, channels, colour: css(channels), strong: css(strong) }];
  });
  return new Map(styles);
}

/** Over a crowd of samples, an outline in their own colour would vanish, so it is stronger. */
export function outlineLook(kind, { colour, strong }, overCrowd) {
  const { width, dash, fill } = OUTLINES[kind] ?? OUTLINES.concentration;
  const stroke = overCrowd ? strong : colour;
  return { closed: true, stroke, width, dash, fill: fill && !overCrowd && colour, opacity: fill };
}

function lightened(channels) {
  const own = brightness(channels);
  return own < LEAST_ON_DARK ? mixed(channels, WHITE, (LEAST_ON_DARK - own) / (1 - own)) : channels;
}
