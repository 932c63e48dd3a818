// The subscription to a light's facts and frames, held only while the card can be seen.

const RETRY_MS = 2000;

export class Feed {
  #element;
  #onEvent;
  #onError;
  #observer = new IntersectionObserver((entries) => {
    this.#onScreen = entries.at(-1).isIntersecting;
    this.#sync();
  });
  #onScreen = false;
  #described = null;
  #wanted = { connection: null, entityId: null };
  #current = null;

  constructor(element, onEvent, onError) {
    this.#element = element;
    this.#onEvent = onEvent;
    this.#onError = onError;
  }

  attach() {
    this.#observer.observe(this.#element);
    document.addEventListener("visibilitychange", this.#sync);
  }

  detach() {
    this.#observer.disconnect();
    document.removeEventListener("visibilitychange", this.#sync);
    this.#onScreen = false;
    this.#sync();
  }

  /** Follow this light, or with null none. */
  follow(connection, entityId) {
    this.#wanted = { connection, entityId };
    this.#sync();
  }

  #sync = () => {
    const { connection, entityId } = this.#wanted;
    // A card off the screen asks once too, or it would change its height as it is scrolled to.
    const needed = this.#element.isConnected && (this.#onScreen || this.#described !== entityId);
    const watched = needed && !document.hidden && connection?.connected ? entityId : null;
    if (watched === (this.#current?.entityId ?? null)) return;
    this.#current?.close();
    this.#current = watched ? this.#open(connection, watched) : null;
  };

  #open(connection, entityId) {
    let closed = false;
    let lost = false;
    const forget = () => {
      if (this.#current === subscription) this.#current = null;
      subscription.close();
    };
    // After a reconnection, the subscription's number may belong to another subscription.
    const onLost = () => {
      lost = true;
      forget();
    };
    const onEvent = (event) => {
      if (closed) return;
      this.#described = entityId;
      this.#onEvent(event);
      this.#sync();
      // The next frames wait for this, so a browser that draws slowly is sent fewer.
      if (event.frame) requestAnimationFrame(() => closed || acknowledge(event.subscription));
    };
    const acknowledge = (id) =>
      connection
        .sendMessagePromise({ type: "tm_leds/preview/ack", subscription: id })
        .catch(ignore);

    // Home Assistant's own resubscription would come before the integration has started.
    const pending = connection.subscribeMessage(
      onEvent,
      { type: "tm_leds/preview/subscribe", entity_id: entityId },
      { resubscribe: false },
    );
    pending.catch((error) => {
      if (closed) return;
      this.#onError(error);
      setTimeout(() => {
        forget();
        this.#sync();
      }, RETRY_MS);
    });
    connection.addEventListener("disconnected", onLost);

    const subscription = {
      entityId,
      close() {
        if (closed) return;
        closed = true;
        // Removing a listener while the connection calls them would make it skip another.
        queueMicrotask(() => connection.removeEventListener("disconnected", onLost));
        pending.then((unsubscribe) => lost || unsubscribe()).catch(ignore);
      },
    };
    return subscription;
  }
}

// These fail only when the connection has gone, which ends the subscription anyway.
function ignore() {}
