/**
 * Copies eight bytes at a time, and returns the position after them. It reads and writes up to 7 bytes past the end, so
 * the caller must have made room.
 */
export function copyWords(target: DataView, at: number, source: DataView, start: number, end: number): number {
  for (let from = start, to = at; from < end; from += 8, to += 8) {
    target.setInt32(to, source.getInt32(from, true), true);
    target.setInt32(to + 4, source.getInt32(from + 4, true), true);
  }
  return at + end - start;
}
