/** Remembers what was made for each key. When it is full it starts again, which is cheaper than keeping an order of use. */
export class Recent<Key, Value extends object | number> {
  private readonly values = new Map<Key, Value>();

  constructor(private readonly most: number) {}

  get(key: Key, make: () => Value): Value {
    const known = this.values.get(key);
    if (known !== undefined) return known;
    const value = make();
    if (this.values.size >= this.most) this.values.clear();
    this.values.set(key, value);
    return value;
  }

  all(): Iterable<Value> {
    return this.values.values();
  }
}
