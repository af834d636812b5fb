// Runs before the page's own scripts. Streamlit shows nothing between a click and the start of the run that it
// asks for, so only the connection can tell a slow server from a finished one.

// Field numbers in Streamlit's BackMsg and ForwardMsg. The second starts each run.
const [RERUN_SCRIPT, NEW_SESSION] = [11, 4];

window.wire = { sockets: [], unanswered: 0, asking: false };

window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    wire.sockets.push(this);
    this.addEventListener("message", ({ data }) => {
      if (!fields(new Uint8Array(data)).includes(NEW_SESSION)) return;
      Object.assign(wire, { unanswered: Math.max(wire.unanswered - 1, 0), asking: false, idleSince: null });
    });
  }

  send(bytes) {
    if (fields(bytes).includes(RERUN_SCRIPT)) {
      Object.assign(wire, { unanswered: wire.unanswered + 1, asking: true, idleSince: null });
    }
    super.send(bytes);
  }
};

/** The numbers of a protocol buffer's outermost fields, which here are all numbers or have a length. */
function fields(bytes) {
  let at = 0;
  const number = () => (bytes[at] < 128 ? bytes[at++] : bytes[at++] - 128 + 128 * number());
  const found = [];
  while (at < bytes.length) {
    const [tag, value] = [number(), number()];
    found.push(tag >> 3);
    if (tag % 8 === 2) at += value;
  }
  return found;
}
