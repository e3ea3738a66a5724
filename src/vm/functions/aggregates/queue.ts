/** A list that drops its first item in constant time, which `Array.shift` does not once the list is long. */
export class Queue<T> {
  private readonly items: T[] = [];
  private head = 0;

  get size(): number {
    return this.items.length - this.head;
  }

  first(): T {
    return this.items[this.head];
  }

  last(): T {
    return this.items[this.items.length - 1];
  }

  push(item: T): void {
    this.items.push(item);
  }

  dropLast(): void {
    this.items.pop();
  }

  dropFirst(): void {
    if (++this.head < 256 || this.head < this.size) return;
    this.items.splice(0, this.head);
    this.head = 0;
  }
}
