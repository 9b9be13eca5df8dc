/** Runs tasks one at a time, in the order in which they came. One that fails does not stop the next. */
export class Turns {
  private last = Promise.resolve();

  take<Result>(task: () => Promise<Result>): Promise<Result> {
    const turn = this.last.then(task);
    // Without the result, which the queue would otherwise keep alive.
    const done = (): void => {};
    this.last = turn.then(done, done);
    return turn;
  }
}
