import type { Contestant } from './contestant.js';
import { type Summaries, takeTurns } from './turns.js';

const ROUNDS = 31;
const MILLISECONDS = { warmUp: 1000, turn: 60 };

/**
 * Answers a second, for contestants whose modules export `answer(workload): Promise<string>`.
 *
 * @example
 * await withContestants(entries, async (contestants) => printRates('Lists', await race(contestants, workload)));
 */
export async function race(contestants: readonly Contestant[], workload: unknown): Promise<Summaries> {
  await checkAnswers(contestants, (contestant) => contestant.call('answer', workload));
  for (const contestant of contestants) await contestant.call('rate', workload, MILLISECONDS.warmUp);
  return takeTurns(contestants, ROUNDS, (contestant) => contestant.call('rate', workload, MILLISECONDS.turn));
}

/** Throws unless all give the same JSON, keys in the same order, and no errors. */
export async function checkAnswers<Player extends { readonly name: string }>(
  players: readonly Player[],
  ask: (player: Player) => Promise<string>,
): Promise<void> {
  let expected: string | undefined;
  for (const player of players) {
    const answer = JSON.parse(await ask(player)) as object;
    const text = JSON.stringify(answer);
    if ('errors' in answer) throw new Error(`${player.name} answers with errors: ${text.slice(0, 500)}`);
    if (text !== (expected ??= text)) {
      throw new Error(`${player.name} and ${players[0]!.name} answer differently: ${text.slice(0, 500)}`);
    }
  }
}
