// Carries a moving slider's values to the server, one at a time: the next goes when the last is answered.

// An answer slower than this means a busy server, which is then left alone for as long again as the excess.
const PROMPT_MS = 200;
const LONGEST_PAUSE_MS = 1500;
// An answer that has not come by now is lost with its connection.
const PATIENCE_MS = 10000;

class Hand {
  /** `done` is called when the server is ready for another move. */
  send(slider, values, done) {
    this.flight = { number: Math.random(), since: performance.now(), done };
    this.timer = setTimeout(() => this.land(), PATIENCE_MS);
    this.trigger("move", { slider, values, number: this.flight.number });
  }

  receive(receipt) {
    if (!this.flight || receipt !== this.flight.number) return;
    const pause = Math.min(performance.now() - this.flight.since - PROMPT_MS, LONGEST_PAUSE_MS);
    clearTimeout(this.timer);
    this.flight.number = null;
    if (pause > 0) this.timer = setTimeout(() => this.land(), pause);
    else this.land();
  }

  land() {
    const done = this.flight?.done;
    clearTimeout(this.timer);
    this.flight = null;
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
