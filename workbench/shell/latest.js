/** Requests of which only the last one matters. */

export class Latest {
  #running = new AbortController();

  /** @param {Element} [busy] Is marked as busy while an answer is awaited. */
  constructor(busy) {
    this.busy = busy;
  }

  cancel() {
    this.#running.abort();
    this.busy?.removeAttribute("aria-busy");
  }

  /**
   * Starts a request. Neither `done` nor `failed` is called once another has begun.
   * @template Answer
   * @param {(signal: AbortSignal) => Promise<Answer>} ask
   * @param {(answer: Answer) => unknown} done
   * @param {(error: unknown) => unknown} failed
   * @param {number} [delay] Milliseconds to wait first, in case another run follows.
   */
  async run(ask, done, failed, delay = 0) {
    this.cancel();
    this.#running = new AbortController();
    const { signal } = this.#running;
    this.busy?.setAttribute("aria-busy", "true");
    if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
    if (signal.aborted) return;
    try {
      const answer = await ask(signal);
      if (!signal.aborted) done(answer);
    } catch (error) {
      if (!signal.aborted) failed(error);
    }
    if (!signal.aborted) this.busy?.removeAttribute("aria-busy");
  }
}
