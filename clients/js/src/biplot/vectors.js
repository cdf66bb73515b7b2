// Arithmetic on points held as arrays.

export const add = (point, step, times = 1) => point.map((value, index) => value + times * step[index]);
export const subtract = (point, other) => add(point, other, -1);
export const dot = (vector, other) => vector.reduce((sum, value, index) => sum + value * other[index], 0);
export const distance = (point, other) => Math.hypot(...subtract(point, other));
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export function unit(vector) {
  const length = Math.hypot(...vector);
  return vector.map((value, index) => (length ? value / length : Number(index === 0)));
}

/** The four corners, from two that are opposite. */
export const rectangle = ([left, top], [right, bottom]) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

/** The part of a segment, or of the whole line through it, inside a box from [0, 0] to `size`; null if none. */
export function clipped(start, end, size, whole = false) {
  const step = subtract(end, start);
  let [enter, leave] = whole ? [-Infinity, Infinity] : [0, 1];
  for (const side of [0, 1]) {
    if (step[side] === 0) {
      if (start[side] < 0 || start[side] > size[side]) return null;
      continue;
    }
    const crossings = [-start[side] / step[side], (size[side] - start[side]) / step[side]];
    enter = Math.max(enter, Math.min(...crossings));
    leave = Math.min(leave, Math.max(...crossings));
  }
  return enter < leave && leave < Infinity ? [add(start, step, enter), add(start, step, leave)] : null;
}
