import { DataError } from "../../diagnostics/errors";
import { grouped } from "../../diagnostics/wording";
import { FALSE, FORM, type Malformed, NESTED, NULL, NUMBER, TEXT, TRUE } from "../batch";
import { endsLine, LINE_FEED, OPEN_OBJECT, RETURN, SPACE, TAB } from "../bytes/ascii";
import type { InputLimits, Origin } from "../input";
import type { ReadLog } from "../read-log";
import {
  type Arrangement,
  detectArrangement,
  HEAD_BYTES,
  likelyPath,
  looksPrettyPrinted,
  needsHead,
  pathAdvice,
  pathRemedy,
} from "./arrangement";
import { Envelope } from "./envelope";
import { explainBreak } from "./explain-break";
import { BROKEN, Tokens } from "./tokens";
import type { Window } from "./window";
import type { Run, RunRequest } from "./workspace";

/** Takes the records that are found. Each `scan` is followed by `accept`, `reject` or `discard`. */
export interface RecordSink {
  /** Is told of the bytes in which the next records lie. */
  load(bytes: Buffer, length: number): void;
  isFull(): boolean;
  /** Checks the object at `start`, and gives its end or BROKEN. */
  scan(tokens: Tokens, start: number): number;
  /** May take some records at once. It only ever saves time: what it leaves is scanned one by one. */
  scanRun(request: RunRequest): Run | undefined;
  accept(tokens: Tokens, start: number, end: number, line: number): void;
  reject(malformed: Malformed, line: number): void;
  /** The record is not all there yet, and will be scanned again. */
  discard(): void;
}

export interface FinderOptions extends Origin {
  /** Empty where the records stand at the top. */
  readonly path: string;
  readonly limits: InputLimits;
}

const NO_OBJECTS: Readonly<Record<number, string>> = {
  [TEXT]: "text",
  [NUMBER]: "a number",
  [TRUE]: "true",
  [FALSE]: "false",
  [NULL]: "null",
  [NESTED]: "an array",
};
const LONGEST_CHARACTER = 4;

/** Finds the records in a window. What it finds never depends on where the window ends. */
export class RecordFinder {
  arrangement: Arrangement = "lines";
  /** The line on which the window stands. */
  line = 1;
  /** In JSON Lines, the first line that is neither part of a record nor counted as empty. */
  private unaccounted = 1;
  private records = 0;
  /** False in a range, whose first record is not the input's. */
  private mayBeValues = true;
  /** Reading ends with the first line that begins at this offset or later. */
  private stop = Number.POSITIVE_INFINITY;
  private stopped = false;
  private readonly tokens: Tokens;
  private readonly envelope: Envelope;

  constructor(
    private readonly window: Window,
    private readonly options: FinderOptions,
    private readonly log: ReadLog,
  ) {
    this.tokens = new Tokens(options.limits.nesting);
    this.envelope = new Envelope(options.path, (why) =>
      this.fail("json-path", this.line, `\`path: ${options.path}\` does not fit the file: ${why}`),
    );
  }

  /** Reads up to the first token, and chooses the arrangement. */
  async begin(): Promise<void> {
    do {
      await this.window.refill();
      this.tokens.attach(this.window.bytes);
    } while (!this.toNextToken() && !this.window.ended);
    if (this.options.path === "" && needsHead(this.window)) await this.window.refill(HEAD_BYTES);
    this.beginFilled();
  }

  /** In place of `begin`, for a window that needs no refill for that. */
  beginFilled(): void {
    this.tokens.attach(this.window.bytes);
    this.toNextToken();
    this.arrangement = this.options.path === "" ? detectArrangement(this.window) : "array";
  }

  /** In place of `begin`, for a window that stands at the start of a line of JSON Lines. */
  beginRange(line: number, stop: number): void {
    [this.line, this.unaccounted, this.stop, this.mayBeValues] = [line, line, stop, false];
    this.stopped = this.window.offset + this.window.at >= stop;
  }

  /** Hands records to the sink until it is full, the window needs a refill, or the input ends. */
  fill(sink: RecordSink): "full" | "refill" | "end" {
    const { window, envelope } = this;
    this.tokens.attach(window.bytes);
    sink.load(window.bytes, window.length);
    let isLeft = false;
    while (!sink.isFull()) {
      if (!this.toNextToken()) {
        if (!window.ended && !this.stopped) return "refill";
        if (envelope.isOpen()) this.fail("json-cut", this.line, "The file ends before its last bracket is closed");
        this.account(this.line);
        return "end";
      }
      const isRecord = this.arrangement !== "array" || envelope.isRecord(window.bytes[window.at]);
      const run: Run | undefined = isRecord && !isLeft ? this.passRun(sink) : undefined;
      if (isRecord) isLeft = run?.isNextLeft === true;
      if (run?.isNextCut && !sink.isFull()) return "refill";
      if (run) continue;
      if (isRecord ? this.passRecord(sink) : this.passEnvelope()) continue;
      this.limitSize(window.length - LONGEST_CHARACTER);
      return "refill";
    }
    return "full";
  }

  /** Counts the empty lines above the window's own, and takes those before `next` to be part of records. */
  private account(next: number): void {
    if (this.arrangement === "lines") this.log.skip(this.unaccounted, this.line - this.unaccounted, "empty");
    this.unaccounted = next;
  }

  private toNextToken(): boolean {
    const { window, tokens } = this;
    if (this.stopped) return false;
    tokens.lines = 0;
    let at = tokens.space(window.at);
    const found = at < window.length;
    // A CR at the end waits for its LF.
    if (!found && !window.ended && at > window.at && window.bytes[at - 1] === RETURN) {
      at--;
      tokens.lines--;
    }
    if (window.offset + at >= this.stop && this.stopsBefore(at)) return false;
    window.at = at;
    this.line += tokens.lines;
    tokens.lines = 0;
    return found;
  }

  /** Moves to the line that ends the range, if it begins in the white space up to `end`. */
  private stopsBefore(end: number): boolean {
    const { window } = this;
    let lines = 0;
    for (let at = window.at; at < end && !this.stopped; at++) {
      if (!endsLine(window.bytes, at)) continue;
      lines++;
      if (window.offset + at + 1 < this.stop) continue;
      [window.at, this.line, this.stopped] = [at + 1, this.line + lines, true];
    }
    return this.stopped;
  }

  /** More bytes could mend what is broken, or are needed to say what it is. */
  private mayBeCut(): boolean {
    return !this.window.ended && this.tokens.brokenAt + LONGEST_CHARACTER > this.window.length;
  }

  /** Like the others that pass something, this gives false where the window must be refilled first. */
  private passEnvelope(): boolean {
    const { window } = this;
    const end = this.envelope.pass(this.tokens, window.at, window.ended ? window.length + 1 : window.length);
    if (end === BROKEN) return this.mayBeCut() ? false : this.failBroken("");
    this.limitSize(end);
    window.at = end;
    return true;
  }

  private passRun(sink: RecordSink): Run | undefined {
    const { window, envelope, arrangement, line } = this;
    const { at, ended } = window;
    if (window.bytes[at] !== OPEN_OBJECT || (arrangement === "array" && !envelope.isAmongRecords())) return undefined;
    const limit = Math.min(window.length, this.stop - window.offset);
    const run = sink.scanRun({ at, line, limit, ended, arrangement, limits: this.options.limits });
    if (!run) return undefined;
    if (arrangement === "array") envelope.passValue();
    this.records += run.count;
    this.account(run.line + 1);
    this.line = run.line;
    window.at = run.end;
    return run;
  }

  private passRecord(sink: RecordSink): boolean {
    const { window, tokens } = this;
    const { bytes, at: start } = window;
    const isObject = bytes[start] === OPEN_OBJECT;
    const end = isObject ? sink.scan(tokens, start) : tokens.value(start, 0);
    const plain = isObject && end !== BROKEN && tokens.lines === 0 && bytes[end] === LINE_FEED;
    if (!plain && (end === BROKEN || !this.endsWell(end, isObject))) {
      sink.discard();
      return !this.mayBeCut() && this.passBroken(sink);
    }
    this.limitSize(end);
    if (isObject) sink.accept(tokens, start, end, this.line);
    else {
      const reason = `The record is ${NO_OBJECTS[tokens.tag & FORM]}, not an object`;
      sink.reject({ reason, text: bytes.toString("utf8", start, end) }, this.line);
    }
    if (this.arrangement === "array") this.envelope.passValue();
    this.records++;
    this.account(this.line + tokens.lines + 1);
    this.line += tokens.lines;
    window.at = end;
    return true;
  }

  /** Looks at what follows a valid value. A line that holds anything more than whole objects is broken as a whole. */
  private endsWell(end: number, isObject: boolean): boolean {
    const { window, tokens } = this;
    const { bytes } = window;
    let next = end;
    if (this.arrangement === "lines") while (bytes[next] === SPACE || bytes[next] === TAB) next++;
    tokens.broken(next, "line end");
    if (next === window.length && !window.ended) return false;
    if (this.arrangement !== "lines") return true;
    const shared = isObject && bytes[next] === OPEN_OBJECT;
    if (this.mayBeValues && this.records === 0 && (tokens.lines > 0 || shared)) this.arrangement = "values";
    return tokens.lines > 0 || shared || next === window.length || bytes[next] === LINE_FEED || bytes[next] === RETURN;
  }

  private passBroken(sink: RecordSink): boolean {
    const { window, tokens } = this;
    const { bytes, at: start, length } = window;
    const pretty = tokens.lines > 0 && looksPrettyPrinted(bytes.toString("latin1", start, tokens.brokenAt + 1));
    if (this.arrangement !== "lines" || pretty)
      this.failBroken(this.arrangement === "lines" ? "" : ` (record ${this.records + 1})`);
    let end = start;
    while (end < length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    if (end === length && !window.ended) return false;
    this.limitSize(Math.max(end, tokens.brokenAt));
    const reason =
      tokens.lines > 0 ? "Not valid JSON: the line is cut short" : explainBreak(tokens, start, length, this.options);
    sink.reject({ reason, text: bytes.toString("utf8", start, end) }, this.line);
    this.records++;
    this.account(this.line + 1);
    window.at = end;
    return true;
  }

  private limitSize(end: number): void {
    if (end - this.window.at > this.options.limits.recordBytes) this.failSize();
  }

  private failSize(): never {
    const { recordBytes, nesting } = this.options.limits;
    const path = this.arrangement === "array" ? undefined : likelyPath(this.window.bytes, this.window.at, nesting);
    const why = `A record is longer than the ${grouped(recordBytes)} bytes of \`limits.recordBytes\``;
    return this.fail("limit", this.line, path ? `${why}. ${pathAdvice(path, this.options)}` : why, path);
  }

  private failBroken(record: string): never {
    const { window, tokens } = this;
    this.limitSize(tokens.brokenAt);
    const why =
      explainBreak(tokens, window.at, window.length, this.options, this.envelope.isAfterComma() ? "," : "") + record;
    const code = tokens.brokenAt >= window.length ? "json-cut" : "json-syntax";
    return this.fail(tokens.expected === "less nesting" ? "limit" : code, this.line + tokens.lines, why);
  }

  private fail(code: string, line: number, why: string, path?: string): never {
    throw new DataError(code, why, { file: this.options.name, line }, pathRemedy(path));
  }
}
