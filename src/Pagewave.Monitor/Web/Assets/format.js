const ABSENT = '–';

const timeFormat = options => {
  const format = new Intl.DateTimeFormat(undefined, { hourCycle: 'h23', ...options });
  return time => format.format(new Date(time));
};

export const clock = timeFormat({ hour: '2-digit', minute: '2-digit', second: '2-digit' });
export const minute = timeFormat({ hour: '2-digit', minute: '2-digit' });
export const dayAndMinute = timeFormat({ day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });
export const day = timeFormat({ dateStyle: 'full' });

export const whole = number => Math.round(number).toLocaleString();
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? '' : 's'}`;
export const signed = number => `${number < 0 ? '−' : number > 0 ? '+' : ''}${Math.abs(number)}`;
export const decibels = level => level === undefined ? ABSENT : `${level.toFixed(1)} dB`;
export const hertz = offset => offset === undefined ? ABSENT : `${signed(Math.round(offset))} Hz`;
export const percent = share => share === undefined ? ABSENT : `${Number((share * 100).toPrecision(share >= 0.995 ? 3 : 2))} %`;
export const megabytes = bytes => bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
export const sentence = text => text.charAt(0).toUpperCase() + text.slice(1);

export function duration(seconds) {
  const [unitSeconds, unit] = [[86400, 'days'], [3600, 'h'], [60, 'min']].find(([size]) => seconds >= 2 * size) ?? [1, 's'];
  return `${whole(Math.max(0, seconds) / unitSeconds)} ${unit}`;
}

/** `now` is the monitor's, since a phone's clock may differ. */
export const ago = (time, now) => `${duration((Date.parse(now) - Date.parse(time)) / 1000)} ago`;
