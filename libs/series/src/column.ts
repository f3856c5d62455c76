/** A growing list of numbers, outside the JavaScript heap. */
export class Column {
  length = 0;
  private numbers: Float64Array;

  constructor(expectedLength = 0) {
    this.numbers = new Float64Array(Math.max(expectedLength, 8));
  }

  push(number: number): void {
    if (this.length === this.numbers.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[this.length++] = number;
  }

  /** Nothing may be pushed afterwards. */
  finish(): Float64Array {
    const isNearlyFull = this.length >= 0.9 * this.numbers.length;
    return isNearlyFull ? this.numbers.subarray(0, this.length) : this.numbers.slice(0, this.length);
  }
}
