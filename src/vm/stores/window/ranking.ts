// The window functions that depend on a row's place. Each is a function that is called once at every row, in order.
import { sqlError } from '../../../error.ts';
import { applyNumericAffinity } from '../../../storage/value/affinity.ts';
import { add, subtract } from '../../../storage/value/arithmetic.ts';
import { toInteger } from '../../../storage/value/convert.ts';
import { isInteger, makeReal, type Value } from '../../../storage/value/value.ts';
import { dropSubtype, type RankingName } from '../../functions/definition.ts';
import type { WindowFunctionSpec } from '../../instructions/operands.ts';
import type { Partition } from './partition.ts';
import { WindowFrame } from './window-frame.ts';

export type WindowEvaluator = () => Value;

export function rankingEvaluator(name: RankingName, spec: WindowFunctionSpec, partition: Partition): WindowEvaluator {
  switch (name) {
    case 'row_number':
      return () => partition.position + 1;
    case 'dense_rank':
      return () => partition.group + 1;
    case 'rank':
      return ofPeers(partition, (peers) => peers.start + 1);
    case 'percent_rank':
      return ofPeers(partition, (peers) => makeReal(peers.start / Math.max(1, partition.size - 1)));
    case 'cume_dist':
      return ofPeers(partition, (peers) => makeReal(peers.end / partition.size));
    case 'ntile':
      return ntile(spec, partition);
    case 'lag':
      return neighbour(spec, partition, subtract, 1);
    case 'lead':
      return neighbour(spec, partition, add, Number.POSITIVE_INFINITY);
    case 'first_value':
      return inFrame(spec, partition, () => 0);
    case 'last_value':
      return inFrame(spec, partition, () => -1);
    case 'nth_value':
      return inFrame(spec, partition, () => nthIndex(argument(spec, partition, 1)));
  }
}

function argument(spec: WindowFunctionSpec, { current }: Partition, index: number): Value {
  return dropSubtype(current.values[current.at + spec.argFields[index]]);
}

function ofPeers(partition: Partition, compute: (peers: WindowFrame) => Value): WindowEvaluator {
  const peers = new WindowFrame(partition);
  return () => {
    peers.update();
    return compute(peers);
  };
}

/** The buckets that take a row more than the others come first. */
function ntile(spec: WindowFunctionSpec, partition: Partition): WindowEvaluator {
  let buckets = 1;
  return () => {
    const { position, size } = partition;
    if (position === 0) buckets = Math.min(Number(toInteger(argument(spec, partition, 0))), size);
    if (buckets <= 0) throw sqlError('argument of ntile must be a positive integer');
    const small = Math.floor(size / buckets);
    const largeCount = size % buckets;
    const inLarge = largeCount * (small + 1);
    if (position < inLarge) return 1 + Math.floor(position / (small + 1));
    return 1 + largeCount + Math.floor((position - inLarge) / small);
  };
}

/** It sees `reach` rows ahead. In SQLite a `lag` with a negative offset sees only the next row. */
function neighbour(spec: WindowFunctionSpec, partition: Partition, move: typeof add, reach: number): WindowEvaluator {
  const reader = partition.reader();
  const { length } = spec.argFields;
  return () => {
    const position = applyNumericAffinity(move(partition.position, length > 1 ? argument(spec, partition, 1) : 1));
    const end = Math.min(partition.size, partition.position + reach + 1);
    if (typeof position === 'number' && Number.isInteger(position) && position >= 0 && position < end) {
      return dropSubtype(reader.fieldAt(position, spec.argFields[0]));
    }
    return length > 2 ? argument(spec, partition, 2) : null;
  };
}

function inFrame(spec: WindowFunctionSpec, partition: Partition, index: () => number): WindowEvaluator {
  const frame = new WindowFrame(partition, spec);
  const reader = partition.reader();
  return () => {
    frame.update();
    const position = frame.positionOf(index());
    return position < 0 ? null : dropSubtype(reader.fieldAt(position, spec.argFields[0]));
  };
}

function nthIndex(given: Value): number {
  const n = applyNumericAffinity(given);
  if (!isInteger(n) || n <= 0) throw sqlError('second argument to nth_value must be a positive integer');
  return Number(n) - 1;
}
