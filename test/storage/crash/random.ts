/** A small seeded generator (xorshift), so that every failure replays from its seed. */
export class Random {
  state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
    for (let i = 0; i < 4; i++) this.below(2);
  }

  below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.below(1e6) < probability * 1e6;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** A copy with a few bytes changed, often near the start, and perhaps cut short. */
  damage(original: Uint8Array): Uint8Array {
    const bytes = new Uint8Array(original);
    for (let count = 1 + this.below(3); count > 0; count--) {
      const at = this.below(this.pick([32, 600, bytes.length, bytes.length]));
      bytes.fill(this.pick([0, 255, this.below(256)]), at, at + this.pick([1, 1, 4, 100]));
    }
    return this.chance(0.2) ? bytes.slice(0, this.below(bytes.length)) : bytes;
  }

  bytes(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = this.below(256);
    return bytes;
  }
}
