// Everyday jobs whose time goes into reading cells and evaluating expressions, and their inputs.
import { contacts, words, writeOnce } from "../inputs.mjs";

const RECORDS = 1_000_000;
const DAY = 86_400_000;
const YEAR_START = Date.UTC(2026, 0, 1);

function trips(count) {
  const line = (number, { below, pad, amount }) => {
    const start = new Date(YEAR_START + 1000 * below((365 * DAY) / 1000));
    const end = new Date(start.getTime() + 60_000 * below(200));
    const [date, time] = start.toISOString().split(/[T.]/);
    const hour = end.getUTCHours();
    const clock = `${hour % 12 || 12}:${pad(end.getUTCMinutes(), 2)} ${hour < 12 ? "AM" : "PM"}`;
    const ended = `${end.getUTCMonth() + 1}/${end.getUTCDate()}/${end.getUTCFullYear()} ${clock}`;
    return [`T${number}`, `${date.split("-").reverse().join("/")} ${time}`, ended, amount(90)].join();
  };
  return writeOnce(`trips-${count}.csv`, "trip,started,ended,fare", count, line);
}

/** One timestamp is in UTC, and the other has milliseconds and an offset. */
function tickets(count) {
  const line = (number, { below, pick }) => {
    const opened = YEAR_START + 1000 * below((365 * DAY) / 1000);
    const offset = pick(words("+01:00|+02:00|-05:00|+05:30"));
    const answered = new Date(opened + below(3 * DAY)).toISOString().replace("Z", offset);
    return [`T${number}`, new Date(opened).toISOString().replace(".000", ""), answered, pick([4, 8, 24, 72])].join();
  };
  return writeOnce(`tickets-${count}.csv`, "ticket,opened_at,answered_at,allowed_hours", count, line);
}

/** No name has an ß, whose capital DuckDB spells differently. */
function bookings(count) {
  const names = words("Jürgen Müller|Zoë Lefèvre|Anna Schmidt|Søren Ågård|José Muñoz|Łukasz Wójcik|Petra Dvořák");
  const towns = words("München|Köln|Zürich|Besançon|Århus|Berlin|Łódź|Málaga");
  const purposes = words("Gebühr für März|Miete; Büro|Rückzahlung Darlehen|Café und Gebäck|Kontoführungsgebühr|Lohn");
  const row = (cells) => `"${cells.join('";"')}"`;
  const line = (number, { below, pick, pad, date }) => {
    const euros = String(below(25_000)).replace(/\B(?=\d{3}$)/, ".");
    const day = date(2026).split("-").reverse().join(".");
    return row([`B${number}`, day, pick(names), pick(towns), pick(purposes), `${euros},${pad(below(100), 2)}`]);
  };
  return writeOnce(`bookings-${count}.csv`, row(words("booking|booked_on|name|town|purpose|amount")), count, line);
}

function stock(count) {
  const [departments, shelves] = [words("Home|Garden|Office|Toys"), words("Lighting|Tools|Paper|Storage|Outdoor")];
  const owners = words(" Ada Okafor|Bruno Silva |  Inès Martin  |Hiro Tanaka|Greta Lindqvist ");
  const line = (number, { below, pick }) => {
    const tags = Array.from({ length: 1 + below(4) }, () => pick(words("new|sale|bulky|fragile|import")));
    const path = `${pick(departments)} / ${pick(shelves)} / Item ${below(5000)}`;
    return [number, path, pick(owners), tags.join(";"), 1 + below(500)].join();
  };
  return writeOnce(`stock-${count}.csv`, "id,path,owner,tags,quantity", count, line);
}

function loans(count) {
  const line = (number, { below, pick, amount }) =>
    [`L${number}`, 1000 + 50 * below(9000), below(50) === 0 ? 0 : amount(12), pick([12, 36, 60, 120, 360])].join();
  return writeOnce(`loans-${count}.csv`, "loan,principal,percent,months", count, line);
}

/** The name of each job's files in jobs/, its title and its input. */
export const EXPRESSION_JOBS = [
  ["formatted-times", "Datetimes with a `format`, and their difference", trips],
  ["timestamps", "ISO timestamps: compare, add, take the date and hour", tickets],
  ["zones", "The hour in a named zone", tickets],
  ["european", "All quoted, `;`, `1.234,56` and accented text", bookings],
  ["labels", "`split`, `trim` and joined text", stock],
  ["patterns", "`matches` and `replace`", contacts],
  ["annuity", "An annuity, with a negative power", loans],
].map(([name, title, input]) => ({ name, title: `${title}, 1 million`, input: () => input(RECORDS) }));
