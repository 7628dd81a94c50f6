/** Each function of a known value has a table with a place for each. */
export const MOST_KNOWN = 4096;
/** A local begins as zero, as a variable begins as undefined. */
export const [KNOWN_UNDEFINED, KNOWN_NULL, KNOWN_FALSE] = [0, 1, 2];

/** The values that translated code can hold by their number. None of them ever changes. */
export class KnownValues {
  readonly values: unknown[] = [undefined, null, false, true];
  private readonly numbers = new Map(this.values.map((value, number) => [value, number]));

  /** Gives -1 where the list is full. */
  numberOf(value: unknown): number {
    if (!this.numbers.has(value) && this.values.length < MOST_KNOWN)
      this.numbers.set(value, this.values.push(value) - 1);
    return this.numbers.get(value) ?? -1;
  }
}
