/** Figures as people read them. What is unknown shows as a dash. */
import type { Figure } from "../api/types";

export const UNKNOWN = "–";

export function formatNumber(value: Figure | undefined, digits = 5): string {
  if (value == null) return UNKNOWN;
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e6)) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

export function formatNorm(norm: Figure | undefined): string {
  return norm?.toExponential(4) ?? UNKNOWN;
}

export function formatCount(value: Figure): string {
  return value === null ? UNKNOWN : Math.round(value).toLocaleString("en-US");
}

export function formatBytes(bytes: Figure): string {
  if (bytes === null) return UNKNOWN;
  const units = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const size = bytes / 1024 ** power;
  return `${size.toFixed(power > 0 && size < 10 ? 1 : 0)} ${units[power]}`;
}

export function formatDuration(seconds: Figure): string {
  if (seconds === null) return UNKNOWN;
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes} min ${whole % 60} s`;
  const hours = Math.floor(minutes / 60);
  if (hours < 48) return `${hours} h ${minutes % 60} min`;
  return `${Math.floor(hours / 24)} d ${hours % 24} h`;
}

/** A moment in the reader's time zone, without the parts that it shares with today. */
export function formatMoment(timestamp: string): string {
  const [moment, now] = [new Date(timestamp), new Date()];
  const today = moment.toDateString() === now.toDateString();
  return moment.toLocaleString(undefined, {
    year: moment.getFullYear() === now.getFullYear() ? undefined : "numeric",
    month: today ? undefined : "short",
    day: today ? undefined : "numeric",
    hour: "numeric",
    minute: "2-digit",
  });
}

export function parseNumber(text: string | null | undefined): number | undefined {
  const value = text?.trim() ? Number(text.replaceAll("−", "-")) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
