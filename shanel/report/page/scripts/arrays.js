// The arrays that packing.py puts in the page, and statistics of them.

const MAP_ERROR = 1.6e-5; // of a value

/** Replaces each reference with a Float32Array, or with nested lists of them for more axes. */
async function unpacked(text) {
  const arrays = await Promise.all(JSON.parse(text).arrays.map(inflated));
  const isReference = (value) => value && Object.hasOwn(value, "$array");
  return JSON.parse(text, (_, one) =>
    isReference(one) ? nested(arrays[one.$array], one.shape) : one,
  );
}

async function inflated(base64) {
  const letters = atob(base64);
  const packed = new Uint8Array(letters.length).map((_, place) => letters.charCodeAt(place));
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const bytes = planes.map((_, place) => planes[(place % 4) * count + (place >> 2)]);
  return new Float32Array(bytes.buffer);
}

function nested(values, [count, ...rest]) {
  if (!rest.length) return values;
  const size = values.length / count;
  return range(count).map((row) => nested(values.subarray(row * size, (row + 1) * size), rest));
}

function range(count) {
  return Array.from({ length: count }, (_, number) => number);
}

function sum(values) {
  return values.reduce((total, one) => total + one, 0);
}

function highest(values) {
  return values.reduce((most, one) => (one > most ? one : most), -Infinity);
}

function lowest(values) {
  return values.reduce((least, one) => (one < least ? one : least), Infinity);
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

function weightedSum(rows, weights) {
  const total = new Float64Array(rows[0].length);
  rows.forEach((row, number) => row.forEach((one, at) => (total[at] += one * weights[number])));
  return total;
}

/** For a value of a map, whose packing may have carried it just over. */
function exceeds(value, limit) {
  return value > limit * (1 + MAP_ERROR);
}

/** The percentiles are interpolated as numpy's are. */
function statisticsOfDays(values, threshold) {
  const ordered = Float64Array.from(values).sort();
  const percentile = (level) => {
    const rank = ((ordered.length - 1) * level) / 100;
    const [low, high] = [ordered[Math.floor(rank)], ordered[Math.ceil(rank)]];
    return low + (high - low) * (rank % 1);
  };
  const isAbove = (one) => Math.fround(one) > Math.fround(threshold); // as results are stored
  return {
    mean: sum(ordered) / ordered.length,
    p5: percentile(5),
    p95: percentile(95),
    max: ordered.at(-1),
    days_above: threshold ? ordered.filter(isAbove).length : undefined,
  };
}
