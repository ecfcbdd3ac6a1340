const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
const DAY = 86_400_000;

/** A moment in a time zone. `local` holds the wall-clock time in its UTC fields. */
interface Moment {
  readonly local: Date;
  readonly seconds: number;
  /** Seconds east of UTC. */
  readonly offset: number;
  readonly zone: string;
}

const pad = (value: number, length = 2): string => String(value).padStart(length, '0');
const hour12 = ({ local }: Moment): number => local.getUTCHours() % 12 || 12;
const daysIn = (year: number, month: number): number => new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
const dayOfYear = (date: Date): number =>
  Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY);
/** An ISO week belongs to the year of its Thursday. */
const thursday = ({ local }: Moment): Date =>
  new Date(local.getTime() + (4 - (local.getUTCDay() || 7)) * DAY);
const offsetText = ({ offset }: Moment, colon: string): string =>
  `${offset < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(offset) / 3600))}${colon}${pad(Math.floor(Math.abs(offset) / 60) % 60)}`;

const LETTERS: Readonly<Record<string, (moment: Moment) => string | number>> = {
  d: ({ local }) => pad(local.getUTCDate()),
  j: ({ local }) => local.getUTCDate(),
  D: ({ local }) => DAYS[local.getUTCDay()]!.slice(0, 3),
  l: ({ local }) => DAYS[local.getUTCDay()]!,
  N: ({ local }) => local.getUTCDay() || 7,
  w: ({ local }) => local.getUTCDay(),
  S: ({ local }) =>
    (Math.floor(local.getUTCDate() / 10) !== 1 && ['', 'st', 'nd', 'rd'][local.getUTCDate() % 10]) || 'th',
  z: ({ local }) => dayOfYear(local),
  W: (moment) => pad(Math.floor(dayOfYear(thursday(moment)) / 7) + 1),
  o: (moment) => thursday(moment).getUTCFullYear(),
  F: ({ local }) => MONTHS[local.getUTCMonth()]!,
  M: ({ local }) => MONTHS[local.getUTCMonth()]!.slice(0, 3),
  m: ({ local }) => pad(local.getUTCMonth() + 1),
  n: ({ local }) => local.getUTCMonth() + 1,
  t: ({ local }) => daysIn(local.getUTCFullYear(), local.getUTCMonth()),
  L: ({ local }) => daysIn(local.getUTCFullYear(), 1) - 28,
  Y: ({ local }) => pad(local.getUTCFullYear(), 4),
  y: ({ local }) => pad(local.getUTCFullYear() % 100),
  a: ({ local }) => (local.getUTCHours() < 12 ? 'am' : 'pm'),
  A: ({ local }) => (local.getUTCHours() < 12 ? 'AM' : 'PM'),
  B: ({ seconds }) => pad(Math.floor(((((seconds + 3600) % 86_400) + 86_400) % 86_400) / 86.4), 3),
  g: hour12,
  h: (moment) => pad(hour12(moment)),
  G: ({ local }) => local.getUTCHours(),
  H: ({ local }) => pad(local.getUTCHours()),
  i: ({ local }) => pad(local.getUTCMinutes()),
  s: ({ local }) => pad(local.getUTCSeconds()),
  u: () => '000000',
  v: () => '000',
  e: ({ zone }) => zone,
  T: ({ zone, seconds }) => zoneName(zone, seconds, 'short'),
  I: ({ zone, local, offset }) =>
    Number([0, 6].some((month) => offsetAt(zone, Date.UTC(local.getUTCFullYear(), month) / 1000) < offset)),
  O: (moment) => offsetText(moment, ''),
  P: (moment) => offsetText(moment, ':'),
  p: (moment) => (moment.offset === 0 ? 'Z' : offsetText(moment, ':')),
  Z: ({ offset }) => offset,
  c: (moment) => spell('Y-m-d\\TH:i:sP', moment),
  r: (moment) => spell('D, d M Y H:i:s O', moment),
  U: ({ seconds }) => seconds,
};

/**
 * Formats a Unix time with the letters of PHP's `date()`, with English names.
 *
 * @example
 * formatDate(1708799546, 'j F Y'); // '24 February 2024'
 */
export function formatDate(seconds: number, format = 'Y-m-d\\TH:i:sO', zone = 'UTC'): string {
  if (!(Math.abs(seconds) < 8e12)) throw new RangeError(`${seconds} is not a time that can be formatted.`);
  const offset = zone === 'UTC' ? 0 : offsetAt(zone, seconds);
  return spell(format, { local: new Date((seconds + offset) * 1000), seconds, offset, zone });
}

function spell(format: string, moment: Moment): string {
  return format.replace(
    /\\(.?)|[a-z]/gis,
    (letter, escaped?: string) => escaped ?? String(LETTERS[letter]?.(moment) ?? letter),
  );
}

const formatters = new Map<string, Intl.DateTimeFormat>();

function zoneName(timeZone: string, seconds: number, timeZoneName: 'short' | 'longOffset'): string {
  const key = `${timeZoneName} ${timeZone}`;
  if (!formatters.has(key)) formatters.set(key, new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName }));
  return formatters
    .get(key)!
    .formatToParts(seconds * 1000)
    .find(({ type }) => type === 'timeZoneName')!.value;
}

function offsetAt(zone: string, seconds: number): number {
  const [, sign = '+', hours = 0, minutes = 0] =
    /([+-])(\d+):(\d+)/.exec(zoneName(zone, seconds, 'longOffset')) ?? [];
  return (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}
