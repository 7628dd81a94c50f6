import { resolve, sep } from "node:path";
import { statOf } from "./local/file-reader";
import { isRemote } from "./remote";
import type { Listed, ListOptions, Storage } from "./storage";

const WILDCARD = /[*?[{]/;

/** Separators as a pattern has them. Only on Windows is a backslash one. */
export function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** One object, or all that a pattern matches below a fixed folder. */
export class Glob {
  readonly #matches: (path: string) => boolean;
  readonly #hidingMarks: readonly string[];

  private constructor(
    /** Ends in a separator. */
    readonly folder: string,
    private readonly pattern: string,
    readonly isPattern: boolean,
  ) {
    this.#hidingMarks = [".", "_"].filter((mark) => !`/${pattern}`.includes(`/${mark}`));
    this.#matches = isPattern
      ? (require("./wildcards") as typeof import("./wildcards")).matcherOf(pattern)
      : (path) => path === pattern;
  }

  /** A local name that exists is taken as it is, whatever characters it holds. A folder stands for all below it. */
  static parse(location: string, base: string): Glob {
    const remote = isRemote(location);
    const whole = remote ? location : withSlashes(resolve(base, location));
    const isFolder = remote ? /^s3:\/\/[^/]*$|\/$/.test(whole) : statOf(whole)?.isDirectory();
    const segments = (isFolder ? `${whole.replace(/\/$/, "")}/**/*` : whole).split("/");
    const wild = segments.findIndex(
      (segment, index) => WILDCARD.test(segment) && (remote || !statOf(segments.slice(0, index + 1).join("/"))),
    );
    const folder = `${segments.slice(0, wild).join("/")}/`;
    return new Glob(remote ? folder : folder.replaceAll("/", sep), segments.slice(wild).join("/"), wild >= 0);
  }

  /** Whether it can match a file in a folder below the fixed one. */
  get isNested(): boolean {
    return /\/|\*\*/.test(this.pattern);
  }

  toString(): string {
    return this.folder + this.pattern;
  }

  /** The path below the fixed folder, with slashes, if `uri` matches. */
  match(uri: string): string | undefined {
    if (!uri.startsWith(this.folder) || uri.endsWith("/")) return undefined;
    const path = this.pathOf(uri);
    return this.#matches(path) && !this.#hides(path) ? path : undefined;
  }

  /** The same for a URI that is known to match. */
  pathOf(uri: string): string {
    return withSlashes(uri.slice(this.folder.length));
  }

  async *list(
    storage: Storage,
    after?: string,
    { tellArchived }: Pick<ListOptions, "tellArchived"> = {},
  ): AsyncIterable<Listed> {
    if (!this.isPattern) {
      const only = await storage.head(this.toString());
      if (only && only.uri !== after) yield only;
      return;
    }
    const depth = this.pattern.includes("**") ? Number.POSITIVE_INFINITY : this.pattern.split("/").length;
    const enter = (folder: string): boolean => {
      const path = this.pathOf(folder);
      return path.split("/").length <= depth && !this.#hides(path);
    };
    const prefix = this.folder + this.pattern.slice(0, this.pattern.search(/[*?[{\\]/));
    for await (const listed of storage.list(prefix, { after, enter, tellArchived })) {
      if (this.match(listed.uri) !== undefined) yield listed;
    }
  }

  /** As in Athena, names that begin with a dot or an underscore are not data, unless the pattern spells that out. */
  #hides(path: string): boolean {
    return this.#hidingMarks.some((mark) => path[0] === mark || path.includes(`/${mark}`));
  }
}
