// Carries a moving slider's values to the server, one at a time: the next goes when the last is answered.

// An answer that has not come by now is lost with its connection.
const PATIENCE_MS = 10000;

class Hand {
  /** `done` is called when the server is ready for another move. */
  send(slider, values, done) {
    this.flight = { number: Math.random(), done };
    this.timer = setTimeout(() => this.land(), PATIENCE_MS);
    this.trigger("move", { slider, values, number: this.flight.number });
  }

  receive(receipt) {
    if (this.flight && receipt === this.flight.number) this.land();
  }

  land() {
    const done = this.flight?.done;
    clearTimeout(this.timer);
    Object.assign(this, { flight: null, landedAt: performance.now() });
    done?.();
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const hand = (window.zcHand = parentElement.hand ??= new Hand());
  hand.trigger = setTriggerValue;
  hand.receive(data.receipt);
  return () => {
    if (window.zcHand === hand) window.zcHand = null;
    hand.land();
  };
}
