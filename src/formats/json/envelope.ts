import { didYouMean } from "../../diagnostics/nearest";
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, LETTER_N, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from "../bytes/ascii";
import { BROKEN, type Tokens } from "./tokens";

const KEYS_SHOWN = 20;

/** An open bracket. `rest` is what is left of the path inside it: nothing where it lies off the path. */
interface Level {
  readonly closer: number;
  readonly rest: string | undefined;
  /** Of an object on the path: its first keys, and those that lead on. */
  readonly keys: string[];
  readonly followed: string[];
}

/** Follows the JSON around the records a token at a time, so that none of it has to be held. */
export class Envelope {
  private readonly levels: Level[] = [];
  private wants: "value" | "key" | "colon" | "comma" = "value";
  /** A bracket has just opened, so it may close at once. */
  private mayClose = false;
  /** What is left of the path for the next value. */
  private rest: string | undefined;

  /** `refuse` is told why the path does not fit the file, and throws. */
  constructor(
    private readonly path: string,
    private readonly refuse: (why: string) => never,
  ) {
    this.rest = path;
  }

  isOpen(): boolean {
    return this.levels.length > 0;
  }

  isAfterComma(): boolean {
    return !this.mayClose && this.wants === (this.levels.at(-1)?.closer === CLOSE_ARRAY ? "value" : "key");
  }

  /** Whether the innermost open bracket is that of an array of records. */
  isAmongRecords(): boolean {
    const level = this.levels.at(-1);
    return level?.closer === CLOSE_ARRAY && level.rest === "";
  }

  /** Whether the token that begins with this byte begins a record. */
  isRecord(byte: number): boolean {
    if (this.wants !== "value" || this.rest !== "") return false;
    if (this.levels.at(-1)?.rest !== "") return byte === OPEN_OBJECT;
    return byte !== CLOSE_ARRAY || !this.mayClose;
  }

  passValue(): void {
    this.mayClose = false;
    if (this.isOpen()) this.wants = "comma";
    else [this.wants, this.rest] = ["value", this.path];
  }

  /** Passes one token that is no record. Nothing changes where it is BROKEN, as is a number that reaches `limit`. */
  pass(tokens: Tokens, at: number, limit: number): number {
    const byte = tokens.bytes[at];
    const level = this.levels[this.levels.length - 1];
    if ((this.wants === "comma" || this.mayClose) && byte === level.closer) {
      this.close(level);
      return at + 1;
    }
    switch (this.wants) {
      case "value":
        return this.value(tokens, at, limit);
      case "key": {
        const end = byte === QUOTE ? tokens.string(at) : tokens.broken(at, "key");
        if (end === BROKEN) return BROKEN;
        this.rest = level.rest === undefined ? undefined : this.follow(level, level.rest, tokens.text(at, end));
        [this.wants, this.mayClose] = ["colon", false];
        return end;
      }
      case "colon":
        if (byte !== COLON) return tokens.broken(at, "colon");
        this.wants = "value";
        return at + 1;
      case "comma": {
        const inArray = level.closer === CLOSE_ARRAY;
        if (byte !== COMMA) return tokens.broken(at, inArray ? "more of the array" : "more of the object");
        this.wants = inArray ? "value" : "key";
        this.rest = level.rest;
        return at + 1;
      }
    }
  }

  private value(tokens: Tokens, at: number, limit: number): number {
    const byte = tokens.bytes[at];
    if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (this.levels.length >= tokens.nesting) return tokens.broken(at, "less nesting");
      const closer = byte === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
      this.levels.push({ closer, rest: this.rest, keys: [], followed: [] });
      [this.wants, this.mayClose] = [byte === OPEN_ARRAY ? "value" : "key", true];
      return at + 1;
    }
    if (this.path === "") return tokens.broken(at, "record");
    const end = tokens.scalar(at);
    if (end === BROKEN) return BROKEN;
    if (end >= limit) return tokens.broken(end, "digit");
    // Null in place of the records is how some services say that there are none.
    if (this.rest !== undefined && (this.rest !== "" || byte !== LETTER_N)) {
      this.refuse(`it leads to ${tokens.bytes.toString("utf8", at, Math.min(end, at + 40))}, which holds no records`);
    }
    this.passValue();
    return end;
  }

  /** A key may itself hold dots. */
  private follow({ keys, followed }: Level, rest: string, key: string): string | undefined {
    if (keys.length < KEYS_SHOWN) keys.push(key);
    if (rest !== key && !rest.startsWith(`${key}.`)) return undefined;
    if (followed.includes(key)) this.refuse(`the key \`${key}\` stands twice in one object`);
    followed.push(key);
    return rest.slice(key.length + 1);
  }

  private close({ closer, rest, keys, followed }: Level): void {
    if (closer === CLOSE_OBJECT && rest !== undefined && followed.length === 0) {
      const [wanted] = rest.split(".");
      const has = keys.length === 0 ? "it is empty" : `it has ${keys.map((key) => `\`${key}\``).join(", ")}`;
      this.refuse(`this object has no key \`${wanted}\`; ${has}. ${didYouMean(wanted, keys) ?? ""}`.trim());
    }
    this.levels.pop();
    this.passValue();
  }
}
