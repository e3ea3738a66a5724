/** Bundlers rename classes. Users see this name in `console.log` and `constructor.name`. */
export function keepName(type: object, name: string): void {
  Object.defineProperty(type, 'name', { value: name });
}
