export interface BenchOptions {
  readonly seed: number;
  /** The full lengths: ten hours of non-signals, a ten-hour file, twenty minutes of load. */
  readonly long: boolean;
  /** Where to write the plot of calls decoded against noise. */
  readonly plot?: string;
}

/** Prints a Markdown table a row at a time, since rows are slow to come. */
export function table(title: string, headings: readonly string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n`);
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
}
