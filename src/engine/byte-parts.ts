// Lists of texts as places in UTF-8, for generated code.
import { type BytePattern, NO_MATCH, type Reused, UNDECIDED } from "./byte-patterns";
import { append, nextByte, resultRoom } from "./byte-texts";

const MOST_PARTS = 128;

/** Its methods take the bytes in which the parts lie, and their count. */
class PartList implements Reused {
  uses = 0;
  /** Where each part begins and ends. */
  readonly bounds = new Int32Array(2 * MOST_PARTS);

  begin(): void {
    this.uses = (this.uses + 1) | 0;
  }

  /** Writes the parts with `length` bytes of `between` between them. Returns the end, or -1. */
  join(words: DataView, count: number, between: DataView, length: number, into: DataView): number {
    const { bounds } = this;
    let at = 0;
    for (let part = 0; part < count; part++) {
      at = append(
        into,
        part === 0 ? 0 : append(into, at, between, 0, length),
        words,
        bounds[2 * part],
        bounds[2 * part + 1],
      );
    }
    return at;
  }

  /** How many parts are the first `length` bytes of `wanted`. */
  occurrences(words: DataView, count: number, wanted: DataView, length: number): number {
    const { bounds } = this;
    let found = 0;
    for (let part = 0; part < count; part++) {
      const start = bounds[2 * part];
      if (bounds[2 * part + 1] - start !== length) continue;
      let same = 0;
      while (same < length && words.getUint8(start + same) === wanted.getUint8(same)) same++;
      if (same === length) found++;
    }
    return found;
  }
}

/** Finds the parts of a text. */
export interface PartFinder extends PartList {
  /** Returns the number of parts, or -1. */
  find(words: DataView, start: number, end: number): number;
}

/** The texts between one ASCII character, which is what most texts are split at. */
export class PartsAtByte extends PartList implements PartFinder {
  constructor(private readonly byte: number) {
    super();
  }

  find(words: DataView, start: number, end: number): number {
    const { bounds, byte } = this;
    this.begin();
    for (let from = start, count = 0; count < MOST_PARTS && end >= 0; count++) {
      const at = nextByte(words, from, end, byte);
      bounds[2 * count] = from;
      bounds[2 * count + 1] = at;
      if (at === end) return count + 1;
      from = at + 1;
    }
    return -1;
  }
}

/** A pattern's matches, or the texts between them. */
export class PartsByPattern extends PartList implements PartFinder {
  constructor(
    private readonly pattern: BytePattern,
    private readonly wantsMatches: boolean,
  ) {
    super();
  }

  find(words: DataView, start: number, end: number): number {
    const { bounds, wantsMatches } = this;
    const { find, places } = this.pattern;
    this.begin();
    for (let from = start, count = 0; count < MOST_PARTS; count++) {
      const after = find(words, from, start, end);
      bounds[2 * count] = wantsMatches ? places[0] : from;
      bounds[2 * count + 1] = after === NO_MATCH ? end : wantsMatches ? after : places[0];
      if (after === NO_MATCH) return wantsMatches ? count : count + 1;
      if (after === UNDECIDED || after === places[0]) break;
      from = after;
    }
    return -1;
  }
}

/** What a loop gives for each part of another list, copied into a room of its own. */
export class MappedParts extends PartList {
  readonly room = resultRoom();

  /** The parts are put in order. False where the text has no bytes, or no room. */
  put(index: number, source: DataView, start: number, end: number): boolean {
    const { bounds } = this;
    bounds[2 * index] = index === 0 ? 0 : bounds[2 * index - 1];
    bounds[2 * index + 1] = append(this.room, bounds[2 * index], source, start, end);
    return bounds[2 * index + 1] >= 0;
  }
}
