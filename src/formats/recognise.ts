import type { FileHead, ReadableFormat } from "./format";
import { COMPRESSIONS, READABLE_FORMATS } from "./index";
import type { InputOptions } from "./input";
import type { FormatTraits } from "./traits";

type Options = Omit<InputOptions, "name">;

export function formatCalled(name: string): ReadableFormat | undefined {
  return READABLE_FORMATS.find(({ names }) => names.includes(name));
}

function statedFormat(options: Options): ReadableFormat | undefined {
  if (options.format !== undefined) return formatCalled(options.format);
  return READABLE_FORMATS.find(({ reader: { impliedBy } }) => impliedBy && options[impliedBy] !== undefined);
}

const COMPRESSION_EXTENSIONS = new Set(COMPRESSIONS.flatMap(({ extensions }) => extensions));
const BY_EXTENSION = new Map(READABLE_FORMATS.flatMap((format) => format.extensions.map((each) => [each, format])));

/** By the last extension that is not a compression's. */
function formatOfName(location: string): ReadableFormat | undefined {
  for (let end = location.length; end > 0; ) {
    const dot = location.lastIndexOf(".", end - 1);
    const extension = location.slice(dot + 1, end).toLowerCase();
    if (dot >= 0 && !COMPRESSION_EXTENSIONS.has(extension)) return BY_EXTENSION.get(extension);
    end = dot;
  }
  return undefined;
}

/** What a file's options and name say of it, before it has been seen. */
export function likelyTraits(location: string, options: Options): FormatTraits | undefined {
  return (statedFormat(options) ?? formatOfName(location))?.reader.traits;
}

/**
 * The format of one kind that a file has, by the options or else by its first bytes. A file's name only counts where
 * its content leaves a doubt.
 */
export function recognise(kind: "text" | "binary", bytes: Buffer, options: InputOptions): ReadableFormat | undefined {
  const stated = statedFormat(options);
  if (stated) return stated.reader.kind === kind ? stated : undefined;
  const named = formatOfName(options.name);
  return READABLE_FORMATS.find((format) => {
    const extension: FileHead["extension"] = named === format ? "own" : named ? "other" : "unknown";
    return format.reader.kind === kind && format.reader.recognises({ bytes, extension });
  });
}
