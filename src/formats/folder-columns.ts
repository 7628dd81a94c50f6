// Columns whose values stand in an input's path, as Hive lays out partitions: `orders/country=DE/day=2026-01-31/a.csv`.
import { headingOf, looseName } from "./cells/find-columns";
import type { DeclaredColumn } from "./input";

/** The value in a folder's name that stands for null. */
export const NO_PARTITION_VALUE = "__HIVE_DEFAULT_PARTITION__";

const NO_FOLDERS: ReadonlyMap<string, string> = new Map();

/** A percent sign that begins no valid escape stands for itself. */
function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** By column name, the text that a `name=value` folder gives it. It is empty for null. The innermost folder counts. */
export function folderTexts(uri: string, columns: readonly DeclaredColumn[] = []): ReadonlyMap<string, string> {
  if (!uri.includes("=")) return NO_FOLDERS;
  const texts = new Map<string, string>();
  for (const folder of uri.split(process.platform === "win32" ? /[/\\]/ : "/").slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (name === undefined) continue;
    for (const column of columns) {
      if (looseName(headingOf(column)) !== looseName(unescaped(name))) continue;
      texts.set(column.name, value === NO_PARTITION_VALUE ? "" : unescaped(value));
    }
  }
  return texts;
}
