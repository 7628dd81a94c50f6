/** Dashes, corners and delimiters. The pattern ends with the box-drawing characters of UTF-8. */
const CHARACTERS = /^(?:[-=_+|:,; \t]|\xe2[\x94\x95][\x80-\xbf])+$/;
const STROKE = /--|==|___|\+-\+|^(?:\|:?-:?)+\|$|\xe2\x94\x80|\xe2\x95\x90/;
const LONGEST = 16 << 10;

export function isLetterOrDigit(byte: number): boolean {
  return (byte >= 48 && byte <= 57) || ((byte | 32) >= 97 && (byte | 32) <= 122);
}

/** Whether a row only draws a line, such as `+----+----+`. */
export function isRule(bytes: Buffer, start: number, end: number): boolean {
  if (end - start > LONGEST || isLetterOrDigit(bytes[start]) || isLetterOrDigit(bytes[end - 1])) return false;
  const text = bytes.toString("latin1", start, end);
  return CHARACTERS.test(text) && STROKE.test(text);
}
