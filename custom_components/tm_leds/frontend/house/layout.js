// Where a light's pixels fall along its paths. Points are percentages, and places CSS pixels.

/**
 * Spread `pixels` evenly from the first point to the last. Several paths continue each other, with
 * no pixels in between. Return each pixel's `[x, y]`, and the `pitch` between two.
 */
export function spread(paths, pixels, width, height) {
  const legs = paths.flatMap((points) => {
    const places = points.map(([x, y]) => [(x * width) / 100, (y * height) / 100]);
    const ends = places.length > 1 ? places.slice(1) : places;
    return ends.map(([x, y], index) => {
      const [fromX, fromY] = places[index];
      return {
        fromX,
        fromY,
        dx: x - fromX,
        dy: y - fromY,
        length: Math.hypot(x - fromX, y - fromY),
      };
    });
  });
  if (!legs.length) return { places: [], pitch: 0 };

  const total = legs.reduce((sum, { length }) => sum + length, 0);
  const pitch = total / Math.max(1, pixels - 1);
  let [leg, passed] = [0, 0];
  const places = Array.from({ length: pixels }, (_, pixel) => {
    while (leg < legs.length - 1 && pixel * pitch > passed + legs[leg].length)
      passed += legs[leg++].length;
    const { fromX, fromY, dx, dy, length } = legs[leg];
    const along = length ? (pixel * pitch - passed) / length : 0;
    return [fromX + along * dx, fromY + along * dy];
  });
  return { places, pitch: pitch || Infinity };
}
