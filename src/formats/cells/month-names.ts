import { MONTH_NAMES } from "../../values/temporal/calendar";

const ENGLISH_MONTHS = MONTH_NAMES.map((name) => name.toLowerCase());
// No name or abbreviation in these languages means one month in one and another month in another.
const OTHER_LANGUAGES = ["de", "de-AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb"];

let foreign: Map<string, number> | undefined;

function foreignNames(): Map<string, number> {
  // Excel's German March, which Intl spells otherwise.
  const names = new Map([["mrz", 3]]);
  for (const language of OTHER_LANGUAGES) {
    for (const month of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(language, { month, timeZone: "UTC" });
      for (let index = 0; index < 12; index++) {
        names.set(format.format(Date.UTC(2000, index)).toLowerCase().replace(".", ""), index + 1);
      }
    }
  }
  return names;
}

/** 1 to 12 for a month's name or abbreviation, and 0 for any other word. */
export function monthNumber(word: string): number {
  const name = word.toLowerCase();
  const english = name.length >= 3 ? ENGLISH_MONTHS.findIndex((month) => month.startsWith(name)) + 1 : 0;
  if (english > 0) return english;
  foreign ??= foreignNames();
  return foreign.get(name) ?? 0;
}
