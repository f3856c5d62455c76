import { AbandonedError } from '../workers/task-runner';

interface Flight<T> {
  result: Promise<T>;
  controller: AbortController;
  passengers: number;
}

/** Lets callers who ask for the same thing while it is being read share that read. Nothing is kept afterwards. */
export class SharedReads<T> {
  private readonly flights = new Map<string, Flight<T>>();

  /** The read's own signal is aborted once those of all its callers are. */
  async join(key: string, signal: AbortSignal, read: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (signal.aborted) throw new AbandonedError();
    const flight = this.flights.get(key) ?? this.start(key, read);
    flight.passengers++;
    return new Promise((resolve, reject) => {
      flight.result.then(resolve, reject);
      signal.addEventListener('abort', () => {
        reject(new AbandonedError());
        if (--flight.passengers > 0) return;
        this.forget(key, flight);
        flight.controller.abort();
      });
    });
  }

  private start(key: string, read: (signal: AbortSignal) => Promise<T>): Flight<T> {
    const controller = new AbortController();
    const result = read(controller.signal).finally(() => this.forget(key, flight));
    const flight = { result, controller, passengers: 0 };
    this.flights.set(key, flight);
    return flight;
  }

  private forget(key: string, flight: Flight<T>): void {
    if (this.flights.get(key) === flight) this.flights.delete(key);
  }
}
