// The names and arities of the window functions that the VM's window store computes.
import type { RankingFunction, RankingName } from './definition.ts';

function ranking(name: RankingName, minArgs: number, maxArgs = minArgs): RankingFunction {
  return { kind: 'ranking', name, minArgs, maxArgs, deterministic: false, innocuous: true, isBuiltin: true };
}

export function rankingFunctions(): RankingFunction[] {
  return [
    ranking('row_number', 0),
    ranking('rank', 0),
    ranking('dense_rank', 0),
    ranking('percent_rank', 0),
    ranking('cume_dist', 0),
    ranking('ntile', 1),
    ranking('lag', 1, 3),
    ranking('lead', 1, 3),
    ranking('first_value', 1),
    ranking('last_value', 1),
    ranking('nth_value', 2),
  ];
}
