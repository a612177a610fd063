// Undoing what `packing.py` did to make the page small.

/** @param {string} text */
export function unpackJson(text) {
  return unpacked(text).json();
}

/** @param {string} text */
export async function unpackDoubles(text) {
  return [...new Float64Array(await unpacked(text).arrayBuffer())];
}

/** @param {string} text */
function unpacked(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const source = new ReadableStream({
    start(stream) {
      stream.enqueue(bytes);
      stream.close();
    },
  });
  return new Response(source.pipeThrough(new DecompressionStream("deflate")));
}

/**
 * @param {number} start
 * @param {number[]} gaps
 */
export function timesFrom(start, gaps) {
  let since = 0;
  return gaps.map((gap) => {
    since += gap;
    return start + since;
  });
}
