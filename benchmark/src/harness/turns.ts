/** The measurements of one contestant. */
export interface Summary {
  /** One for each round. */
  readonly samples: readonly number[];
  readonly median: number;
  /** The distance between the quartiles, as a share of the median. A large one means a disturbed run. */
  readonly spread: number;
}

export type Summaries = Readonly<Record<string, Summary>>;

/**
 * Measures each player once a round, and starts each round with the next player, so that whatever else the
 * machine does falls on all of them alike.
 */
export async function takeTurns<Player extends { readonly name: string }>(
  players: readonly Player[],
  rounds: number,
  measure: (player: Player) => Promise<number>,
): Promise<Summaries> {
  const samples = players.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < players.length; turn++) {
      const at = (round + turn) % players.length;
      samples[at]!.push(await measure(players[at]!));
    }
  }
  return Object.fromEntries(players.map(({ name }, at) => [name, summarize(samples[at]!)]));
}

/** The median of the ratios within each round, which a machine that changes its speed disturbs least. */
export function ratioOf(one: Summary, other: Summary): number {
  return summarize(one.samples.map((sample, round) => sample / other.samples[round]!)).median;
}

export function summarize(samples: readonly number[]): Summary {
  const sorted = samples.toSorted((a, b) => a - b);
  const quantile = (share: number): number => sorted[Math.round(share * (sorted.length - 1))]!;
  return { samples, median: quantile(0.5), spread: (quantile(0.75) - quantile(0.25)) / quantile(0.5) };
}
