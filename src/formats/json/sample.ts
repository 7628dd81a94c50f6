import type { Batch, Malformed } from "../batch";
import { COMMA } from "../bytes/ascii";
import type { InputLimits } from "../input";
import { type Arrangement, likelyPath } from "./arrangement";
import { Gaps, NO_FIELD } from "./gaps";
import { type Member, readMembers } from "./members";
import type { RecordSink } from "./record-finder";
import { type RecordScanner, tooManyKeys } from "./record-scanner";
import { Tokens } from "./tokens";
import { PADDING } from "./window";
import { MOST_CELLS, type Run, type RunRequest, Workspace } from "./workspace";

const SAMPLE_BYTES = 1 << 20;
export const SAMPLE_RECORDS = 5000;
/** How many more fields there may be than the widest record has keys. Records that serve as maps reach this. */
export const SPARE_FIELDS = 1024;

/** Records that follow one another in the sample's bytes as they did in the input, or one that is malformed. */
interface Stretch {
  readonly start: number;
  readonly line: number;
  readonly count: number;
  readonly arrangement: Arrangement;
  readonly malformed?: Malformed;
}

/** The first records of an input. They are copied, since the envelope between them may be of any size. */
export class Sample implements RecordSink {
  /** In the order first seen. */
  readonly keys = new Set<string>();
  /** Of the record that was scanned last, and of the last one that was learnt from. */
  private members: Member[] = [];
  private learnt: readonly Member[] = [];
  readonly stretches: Stretch[] = [];
  /** How many records it has, and how many of those are not malformed. */
  count = 0;
  objects = 0;
  private widest = 0;
  private bytes: Buffer = Buffer.alloc(PADDING);
  private length = 0;
  /** The sum of the records' lengths. */
  private size = 0;
  /** Each key's place in `keys`, which serves as its field while runs are scanned. */
  private readonly places = new Map<string, number>();
  private readonly workspace = Workspace.take((key) => this.places.get(key) ?? NO_FIELD);
  private readonly gaps = new Gaps(() => NO_FIELD);

  constructor(private readonly limits: InputLimits) {}

  get maxFields(): number {
    return Math.min(this.limits.columns, this.widest + SPARE_FIELDS);
  }

  isFull(): boolean {
    return this.size >= SAMPLE_BYTES || this.count >= SAMPLE_RECORDS;
  }

  load(bytes: Buffer, length: number): void {
    this.workspace?.load(bytes, length);
  }

  /** Call once it has all its records. */
  finish(): void {
    this.widest = Math.max(this.widest, this.workspace?.widest ?? 0);
    this.workspace?.release();
  }

  /** A run has only keys that are known, so there is nothing to learn from it. */
  scanRun(request: RunRequest): Run | undefined {
    const { workspace } = this;
    const { at, line, arrangement } = request;
    const width = this.keys.size;
    if (!workspace || width === 0 || width > Math.min(this.limits.columns, MOST_CELLS)) return undefined;
    const limit = Math.min(request.limit, at + SAMPLE_BYTES - this.size);
    const room = Math.min(SAMPLE_RECORDS - this.count, Math.floor(MOST_CELLS / width));
    const run = workspace.scan({ ...request, limit }, width, 0, room, line);
    workspace.clearCells(0, ((run?.count ?? 0) + 1) * width);
    workspace.forgetNodes();
    if (run) this.add(workspace.bytes.subarray(at, run.end), run.length, { line, count: run.count, arrangement });
    return run;
  }

  private add(bytes: Buffer, size: number, { line, count, arrangement }: Omit<Stretch, "start">): void {
    const needed = this.length + bytes.length + PADDING;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], Math.ceil(1.5 * needed));
    // Once a record of JSON Lines has been accepted, what followed it on its line no longer matters.
    this.stretches.push({ start: this.length, line, count, arrangement: arrangement === "array" ? "array" : "values" });
    this.length += bytes.copy(this.bytes, this.length);
    this.size += size;
    this.count += count;
    this.objects += count;
  }

  scan(tokens: Tokens, start: number): number {
    this.members = [];
    return readMembers(tokens, this.gaps, start, this.members);
  }

  /** Notes the keys of the record that was scanned, or says why it is bad. */
  private learn(): string | undefined {
    const { members, learnt } = this;
    if (members.length === learnt.length && members.every(({ key }, n) => key === learnt[n].key)) return undefined;
    const keys = new Set(members.map(({ key }) => key));
    if (keys.size > this.limits.columns) return tooManyKeys(keys.size, this.limits.columns);
    for (const key of keys) if (!this.keys.has(key)) this.places.set(key, this.keys.add(key).size - 1);
    this.widest = Math.max(this.widest, keys.size);
    this.learnt = members;
    return undefined;
  }

  accept(tokens: Tokens, start: number, end: number, line: number): void {
    const reason = this.learn();
    if (reason !== undefined) this.reject({ reason, text: tokens.bytes.toString("utf8", start, end) }, line);
    else this.add(tokens.bytes.subarray(start, end), end - start, { line, count: 1, arrangement: "values" });
  }

  reject(malformed: Malformed, line: number): void {
    this.stretches.push({ start: this.length, line, count: 1, arrangement: "values", malformed });
    this.size += malformed.text.length;
    this.count++;
  }

  discard(): void {
    // Scanning keeps nothing.
  }

  /** Where the first record holds an array of objects, which may be the records that are meant. */
  likelyPath(): string | undefined {
    return likelyPath(this.bytes, 0, this.limits.nesting);
  }

  *batches(scanner: RecordScanner): Generator<Batch> {
    const { bytes, length, limits } = this;
    const tokens = new Tokens(limits.nesting);
    tokens.attach(bytes);
    scanner.load(bytes, length);
    let recordsLeft = this.count;
    for (const { start, line: firstLine, count, arrangement, malformed } of this.stretches) {
      let [at, line] = [start, firstLine];
      for (let left = count; left > 0; ) {
        tokens.lines = 0;
        const run = malformed
          ? undefined
          : scanner.scanRun({ at, line, limit: length, ended: true, arrangement, limits }, left);
        let end = run?.end ?? at;
        if (malformed) scanner.reject(malformed, line);
        else if (!run) {
          end = scanner.scan(tokens, at);
          scanner.accept(tokens, at, end, line);
        }
        left -= run?.count ?? 1;
        recordsLeft -= run?.count ?? 1;
        at = tokens.space(end);
        if (bytes[at] === COMMA) at = tokens.space(at + 1);
        line = (run?.line ?? line) + tokens.lines;
        if (recordsLeft > 0 && !scanner.isFull()) continue;
        yield scanner.batch(length) as Batch;
        scanner.clear();
      }
    }
  }
}
