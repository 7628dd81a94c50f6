import { relative } from "node:path";
import { OUTPUT_FORMATS } from "../../formats";
import type { OutputFormat } from "../../formats/output-format";
import { withSlashes } from "../../storage/glob";
import { isRemote } from "../../storage/remote";

/** Names that promise what is not written here. CSV under one of them would only mislead. */
const FOREIGN = /\.(xlsx?|ods|xml|ya?ml|html?|pdf|avro|orc|arrow|zip|bz2|xz|zst|parquet\.gz)$/i;

export function isGzip(uri: string): boolean {
  return /\.gz$/i.test(uri);
}

export function foreignExtension(uri: string): string | undefined {
  return FOREIGN.exec(uri)?.[0];
}

export function formatByExtension(uri: string): OutputFormat | undefined {
  const extension = /\.(\w+)$/.exec(uri.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
  return OUTPUT_FORMATS.find(({ extensions }) => extensions.includes(extension));
}

/** `a.csv.gz` gives `a`, and `sales.2026.01.csv` gives `sales.2026.01`. */
export function withoutExtensions(path: string): string {
  return path.replace(/(?<=[^/])\.(?:gz|zstd?|zip)$/i, "").replace(/(?<=[^/])\.[a-z][a-z\d]*$/i, "");
}

/** The folder, with its last separator, and the name. */
export function splitName(uri: string): [folder: string, name: string] {
  const cut = withSlashes(uri).lastIndexOf("/") + 1;
  return [uri.slice(0, cut), uri.slice(cut)];
}

/** As short as it can be while it still names the file. */
export function displayName(uri: string): string {
  if (uri === "-") return "standard input";
  if (isRemote(uri)) return uri;
  const near = relative(process.cwd(), uri);
  return near.startsWith("..") ? uri : near;
}

/** What outputs may be named after. */
export interface InputNames {
  /** The value of `{file}`. */
  readonly file: string;
  /** The value of `{path}`: the input's place below the glob's fixed folder, with its extensions. */
  readonly path: string;
}

/** For a name that has no extensions, or only stands in for an input's. */
export function namedAlike(file: string): InputNames {
  return { file, path: file };
}
