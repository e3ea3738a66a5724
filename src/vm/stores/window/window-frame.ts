import type { WindowFunctionSpec } from '../../instructions/operands.ts';
import { FrameEdge } from './frame-edge.ts';
import type { Partition } from './partition.ts';

type FrameSpec = Pick<WindowFunctionSpec, 'unit' | 'start' | 'end' | 'exclude'>;

const PEERS: FrameSpec = {
  unit: 'groups',
  start: { kind: 'current row' },
  end: { kind: 'current row' },
  exclude: 'no others',
};

/** The rows that a function sees from the current row: from `start` up to `end`, less those that it excludes. */
export class WindowFrame {
  start = 0;
  /** It may be before `start`. */
  end = 0;

  private readonly partition: Partition;
  private readonly exclude: FrameSpec['exclude'];
  private readonly startEdge: FrameEdge;
  private readonly endEdge: FrameEdge;
  private readonly peers: WindowFrame | undefined;

  /** By default, the current row and its peers. */
  constructor(partition: Partition, spec: FrameSpec = PEERS) {
    this.partition = partition;
    this.exclude = spec.exclude;
    this.startEdge = new FrameEdge(partition, spec.unit, spec.start, 'start');
    this.endEdge = new FrameEdge(partition, spec.unit, spec.end, 'end');
    this.peers = spec.exclude === 'group' || spec.exclude === 'ties' ? new WindowFrame(partition) : undefined;
  }

  /** Call it at every row. */
  update(): void {
    if (this.partition.position === 0) {
      this.startEdge.restart();
      this.endEdge.restart();
    }
    this.start = this.startEdge.locate();
    this.end = this.endEdge.locate();
    this.peers?.update();
  }

  /** The stretches of rows that remain after the exclusion, each as its first position and the one after its last. */
  stretches(): [number, number][] {
    const { start, end, exclude } = this;
    const { position } = this.partition;
    const all: [number, number][] = [[start, end]];
    if (exclude !== 'no others') {
      all[0][1] = Math.min(end, this.peers?.start ?? position);
      if (exclude === 'ties') all.push([Math.max(start, position), Math.min(end, position + 1)]);
      all.push([Math.max(start, this.peers?.end ?? position + 1), end]);
    }
    return all.filter(([from, to]) => from < to);
  }

  /** The position of its row with this index, or -1. Index -1 is the last row. */
  positionOf(index: number): number {
    if (this.exclude === 'no others') {
      const position = index < 0 ? this.end - 1 : this.start + index;
      return position >= this.start && position < this.end ? position : -1;
    }
    const stretches = this.stretches();
    if (index < 0) return (stretches.at(-1)?.[1] ?? 0) - 1;
    let rest = index;
    for (const [from, to] of stretches) {
      if (rest < to - from) return from + rest;
      rest -= to - from;
    }
    return -1;
  }
}
