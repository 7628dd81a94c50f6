// Numbers, dates, datetimes and durations as text, with no string made.
import { OutputBytes } from "../../values/bytes/output-bytes";
import { LOCAL, SECONDS_PER_DAY } from "../../values/temporal";
import { dayNumber } from "../../values/temporal/calendar";
import { withoutQuotedText } from "../../values/temporal/date-pattern";
import { resultRoom } from "../byte-texts";
import type { Code, Js } from "./code";
import { dateSpelling } from "./date-spelling";
import { type ByteRecipe, type BytesView, isNaNJs, type Slot } from "./slot";

/** More than any of these values takes with the buffer's slack, so that it never grows. */
const ROOM = 512;

function recipe(code: Code, words: DataView, unsure: Js, write: Js): ByteRecipe {
  const emit = (): BytesView => ({
    words: code.constant(words, "room"),
    start: "0",
    end: code.variable("end", `${unsure} ? -1 : ${write}`),
  });
  return { size: 1, unsure, emit };
}

/** The value as an output spells it. */
export function plainSpelling(code: Code, { type, bytes, decimal, days, clock }: Slot): ByteRecipe | undefined {
  const spelt = (number: Js, call: Js): ByteRecipe => {
    const room = new OutputBytes(ROOM);
    return recipe(code, room.words, `(${isNaNJs(number)})`, `${code.constant(room, "speller")}.${call}`);
  };
  if (decimal) {
    const { units, scale } = decimal;
    return {
      ...spelt(units, scale === 0 ? `integer(0, ${units})` : `decimal(0, ${units}, ${scale}, false)`),
      spells: decimal,
    };
  }
  if (days) return spelt(days, `date(0, ${days})`);
  if (clock && type.kind === "datetime")
    return spelt(clock.seconds, `dateTime(0, ${clock.seconds}, ${clock.nanos}, ${clock.offset})`);
  if (clock) return spelt(clock.seconds, `duration(0, ${clock.seconds}, ${clock.nanos})`);
  return bytes;
}

const [FIRST_DAY, LAST_DAY] = [dayNumber(1000, 1, 1), dayNumber(9999, 12, 31)];

/** A date or datetime by a pattern of `format date`. */
export function patternSpelling(code: Code, slot: Slot, pattern: string): ByteRecipe | undefined {
  const clock = slot.type.kind === "datetime" ? (slot.wallClock ?? slot.clock) : undefined;
  const day = clock ? `Math.floor(${clock.seconds} / ${SECONDS_PER_DAY})` : slot.days;
  const hasOffset = withoutQuotedText(pattern).includes("X");
  const spell = day && (clock || !hasOffset) && dateSpelling(pattern);
  if (!spell) return undefined;
  const room = resultRoom();
  const time = clock
    ? `(${clock.seconds} - ${day} * ${SECONDS_PER_DAY}) | 0, ${clock.nanos}, ${clock.offset}`
    : "0, 0, 0";
  const write = code.call(spell, "spell", code.constant(room, "room"), `${day} | 0`, time);
  const fits = [`${day} >= ${FIRST_DAY}`, `${day} <= ${LAST_DAY}`];
  if (hasOffset) fits.push(`${clock?.offset} !== ${LOCAL}`, `${clock?.offset} % 60 === 0`);
  return recipe(code, room, `(!(${fits.join(" && ")}))`, write);
}
