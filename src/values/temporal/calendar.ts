// The proleptic Gregorian calendar on day numbers. A year counted from March puts the leap day last, and the
// calendar repeats every 400 years.
export const DAYS_IN_400_YEARS = 146_097;
const DAYS_FROM_YEAR_0_TO_1970 = 719_468;

export const WEEKDAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return 30 + ((month + (month >> 3)) & 1);
}

/** Years, or days, from year 0 up to this take only 32-bit integers. All others are moved there by whole cycles. */
const NEAR = 5_000_000;

function daysBeforeYear(marchYear: number): number {
  const centuries = (marchYear / 100) | 0;
  return marchYear * 365 + (marchYear >> 2) - centuries + (centuries >> 2);
}

/** Days since 1970-01-01. */
export function dayNumber(year: number, month: number, day: number): number {
  if (year < 1 || year > NEAR) {
    const cycles = Math.floor(year / 400) - 1;
    return dayNumber(year - cycles * 400, month, day) + cycles * DAYS_IN_400_YEARS;
  }
  // -1 in January and February, and otherwise 0.
  const early = (month - 3) >> 31;
  const dayOfYear = (((153 * ((month | 0) - 3 - 12 * early) + 2) / 5) | 0) + day - 1;
  return daysBeforeYear((year | 0) + early) + dayOfYear - DAYS_FROM_YEAR_0_TO_1970;
}

/** The year times 512, plus the month times 32, plus the day: one number, so that nothing is allocated. */
function packedDate(days: number): number {
  const sinceYear0 = days + DAYS_FROM_YEAR_0_TO_1970;
  if (sinceYear0 < 0 || sinceYear0 > NEAR) {
    const cycles = Math.floor(sinceYear0 / DAYS_IN_400_YEARS);
    return packedDate(days - cycles * DAYS_IN_400_YEARS) + cycles * 400 * 512;
  }
  const quarters = ((sinceYear0 << 2) + 3) | 0;
  const centuries = (quarters / DAYS_IN_400_YEARS) | 0;
  const ofCentury = (quarters - centuries * DAYS_IN_400_YEARS) | 3;
  const years = (ofCentury / 1461) | 0;
  const dayOfYear = (ofCentury - years * 1461) >> 2;
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  const early = (9 - sinceMarch) >> 31;
  return ((centuries * 100 + years - early) << 9) + ((sinceMarch + 3 + 12 * early) << 5) + day;
}

export function civilDate(days: number): CivilDate {
  const packed = packedDate(days);
  return { year: Math.floor(packed / 512), month: (packed >> 5) & 15, day: packed & 31 };
}
