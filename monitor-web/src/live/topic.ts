/** Hands each channel's messages to its listeners, at frame rate and with no rendering of components. */
export class Topic<T> {
  private readonly listeners = new Map<number, Set<(message: T) => void>>();

  /** Returns the call that ends the subscription. */
  subscribe(channelId: number, listener: (message: T) => void): () => void {
    const listeners = this.listeners.get(channelId) ?? new Set();
    this.listeners.set(channelId, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  publish(channelId: number, message: T): void {
    this.listeners.get(channelId)?.forEach((listener) => listener(message));
  }
}
