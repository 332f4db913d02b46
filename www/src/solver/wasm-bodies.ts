/**
 * Rewrites the bodies of a wasm file's functions, and nothing else of it.
 * Binaryen's wasm-split could do this, but takes seconds for each file where this takes milliseconds.
 */

const CODE_SECTION = 10;
const HEADER_BYTES = 8;
const TRAP = Uint8Array.of(0x00, 0x00, 0x0b);

/** Reads the unsigned LEB128 number at `at`, and gives it with the place after it. */
function readNumber(bytes: Uint8Array, at: number): [value: number, next: number] {
  let value = 0;
  for (let place = at; ; place++) {
    const byte = bytes[place] ?? 0;
    value += (byte & 0x7f) * 128 ** (place - at);
    if (byte < 0x80) return [value, place + 1];
  }
}

/** LEB128, at a fixed length that reads the same signed or unsigned for any value under 2²⁷. */
export const encoded = (value: number) =>
  [0, 7, 14, 21].map((shift) => ((value >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));

function joined(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

const sized = (bytes: Uint8Array) => [Uint8Array.from(encoded(bytes.length)), bytes];

/** Where a body's instructions start, after its local variables. Rust's are all of one-byte types. */
export function firstInstruction(body: Uint8Array): number {
  let [groups, at] = readNumber(body, 0);
  for (; groups > 0; groups--) at = readNumber(body, at)[1] + 1;
  return at;
}

/** Where the code's section starts, where its contents do, and where both end. */
function findCode(wasm: Uint8Array): [section: number, start: number, end: number] {
  for (let section = HEADER_BYTES; section < wasm.length; ) {
    const [length, start] = readNumber(wasm, section + 1);
    if (wasm[section] === CODE_SECTION) return [section, start, start + length];
    section = start + length;
  }
  throw new Error("the wasm file has no code");
}

export function mapBodies(
  wasm: Uint8Array,
  change: (body: Uint8Array, index: number) => Uint8Array,
): Uint8Array<ArrayBuffer> {
  const [section, start, end] = findCode(wasm);
  let [count, at] = readNumber(wasm, start);
  const parts = [wasm.subarray(start, at)];
  for (let index = 0; index < count; index++) {
    const [size, body] = readNumber(wasm, at);
    at = body + size;
    parts.push(...sized(change(wasm.subarray(body, at), index)));
  }
  return joined([wasm.subarray(0, section + 1), ...sized(joined(parts)), wasm.subarray(end)]);
}

/** A copy that runs, in which every function but those kept is a bare trap. */
export const cut = (wasm: Uint8Array, kept: Set<number>) =>
  mapBodies(wasm, (body, index) => (kept.has(index) ? body : TRAP));

/** The bodies that `cut` leaves out. This is no module by itself. */
export function restOf(wasm: Uint8Array, kept: Set<number>): Uint8Array {
  const [section, , end] = findCode(wasm);
  const code = joined([wasm.subarray(0, HEADER_BYTES), wasm.subarray(section, end)]);
  return mapBodies(code, (body, index) => (kept.has(index) ? new Uint8Array() : body));
}

/** The whole again, from the results of `cut` and `restOf`. */
export function completed(part: Uint8Array, rest: Uint8Array): Uint8Array<ArrayBuffer> {
  const missing: Uint8Array[] = [];
  mapBodies(rest, (body, index) => {
    if (body.length) missing[index] = body;
    return new Uint8Array();
  });
  return mapBodies(part, (body, index) => missing[index] ?? body);
}
