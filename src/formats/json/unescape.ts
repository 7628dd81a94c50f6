import { BACKSLASH, LETTER_U, LOWER_CASE, NINE, ZERO } from "../bytes/ascii";

/** By the byte after a backslash, the one that the two stand for. */
const SHORT_ESCAPES = new Uint8Array(128);
for (const letter of '"\\/bfnrt') SHORT_ESCAPES[letter.charCodeAt(0)] = JSON.parse(`"\\${letter}"`).charCodeAt(0);

/**
 * Writes the UTF-8 of a valid JSON text, which is never longer, at `to` in the same bytes. Returns where that ends, or -1
 * at a surrogate, which may lack its partner.
 */
export function unescapeInto(bytes: Buffer, start: number, end: number, to: number): number {
  let out = to;
  for (let at = start; at < end; ) {
    const byte = bytes[at++];
    if (byte !== BACKSLASH) bytes[out++] = byte;
    else if (bytes[at++] !== LETTER_U) bytes[out++] = SHORT_ESCAPES[bytes[at - 1]];
    else {
      let code = 0;
      for (const stop = at + 4; at < stop; at++)
        code = (code << 4) | (bytes[at] <= NINE ? bytes[at] - ZERO : (bytes[at] | LOWER_CASE) - 87);
      if ((code & 0xf800) === 0xd800) return -1;
      if (code >= 0x800) {
        bytes[out++] = 0xe0 | (code >> 12);
        bytes[out++] = 0x80 | ((code >> 6) & 63);
      } else if (code >= 0x80) bytes[out++] = 0xc0 | (code >> 6);
      bytes[out++] = code < 0x80 ? code : 0x80 | (code & 63);
    }
  }
  return out;
}
