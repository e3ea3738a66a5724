import { type Arity, aggregate, PASSES_SUBTYPES } from '../declare.ts';
import type { AggregateFunction } from '../definition.ts';
import { Count } from './count.ts';
import { Extreme, SlidingExtreme } from './extreme.ts';
import { GroupConcat } from './group-concat.ts';
import { Percentile } from './percentile.ts';
import { Sum } from './sum.ts';

function extreme(name: 'min' | 'max', direction: 1 | -1): AggregateFunction {
  return aggregate(name, 1, (site) => new Extreme(direction, site.collation), {
    ...PASSES_SUBTYPES,
    extreme: name,
    createSliding: (site) => new SlidingExtreme(direction, site.collation),
  });
}

function groupConcat(name: string, arity: Arity): AggregateFunction {
  return aggregate(name, arity, (site) => new GroupConcat(site, false), {
    createSliding: (site) => new GroupConcat(site, true),
  });
}

function percentile(name: string, arity: Arity): AggregateFunction {
  return aggregate(name, arity, () => new Percentile(name));
}

export function aggregateFunctions(): AggregateFunction[] {
  return [
    aggregate('count', [0, 1], () => new Count()),
    aggregate('sum', 1, () => new Sum('sum')),
    aggregate('total', 1, () => new Sum('total')),
    aggregate('avg', 1, () => new Sum('avg')),
    extreme('min', -1),
    extreme('max', 1),
    groupConcat('group_concat', [1, 2]),
    groupConcat('string_agg', 2),
    percentile('median', 1),
    percentile('percentile', 2),
    percentile('percentile_cont', 2),
    percentile('percentile_disc', 2),
  ];
}
