interface Timed {
  readonly frames: readonly { readonly time: number }[];
  readonly status: string;
}

/** Whether two times differ only by round-off. */
export function sameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}

/** The stops of the time slider. The odd time at which a run broke off is one only if no run went further. */
export function timeline(variants: readonly Timed[]): number[] {
  const end = Math.max(...variants.map(({ frames }) => frames.at(-1)?.time ?? -Infinity));
  const times = variants.flatMap(({ frames, status }) =>
    frames.map(({ time }) => time)
      .filter((time, index) => status === "finished" || index === 0 || index < frames.length - 1 || time === end)
  ).sort((a, b) => a - b);
  return times.filter((time, index) => index === 0 || !sameTime(time, times[index - 1]));
}

/** The latest of the ordered frames that is not after `time`. */
export function frameAt<Frame extends { readonly time: number }>(
  frames: readonly Frame[],
  time: number,
): Frame | undefined {
  return frames.findLast((frame) => frame.time < time || sameTime(frame.time, time));
}
