// The WebSocket to the daemon, which comes back by itself.
import { decode, encode } from './osc.js';

const BEAT_MS = 1000;
// A tablet that leaves the Wi-Fi gets no word of it, so silence has to count as a loss.
const SILENT_BEATS = 5;

/** @type {WebSocket | null} */
let socket = null;

/**
 * @param {string} address
 * @param {...import('./osc.js').Value} values none to read, or to fire an action
 * @returns {boolean} whether it went out
 */
export function send(address, ...values) {
  if (socket?.readyState !== WebSocket.OPEN) return false;
  socket.send(encode({ address, values }));
  return true;
}

/** Gives up on the connection. The next beat makes a new one. */
export function hangUp() {
  const lost = socket;
  socket = null;
  if (!lost) return;
  const closed = lost.onclose;
  lost.onopen = lost.onmessage = lost.onclose = null;
  lost.close();
  closed?.call(lost, new CloseEvent('close'));
}

/**
 * @param {object} on
 * @param {() => void} on.open
 * @param {() => void} on.close
 * @param {() => void} on.reshape addresses came or went
 * @param {(message: import('./osc.js').Message) => void} on.message
 */
export function connect(on) {
  let silence = 0;
  const dial = () => {
    silence = 0;
    socket = new WebSocket(`${location.origin.replace('http', 'ws')}/`);
    socket.binaryType = 'arraybuffer';
    socket.onopen = on.open;
    socket.onclose = () => {
      socket = null;
      on.close();
    };
    socket.onmessage = ({ data }) => {
      silence = 0;
      if (typeof data !== 'string') decode(data).forEach(on.message);
      else if (JSON.parse(data).COMMAND === 'PATH_CHANGED') on.reshape();
    };
  };
  dial();
  setInterval(() => {
    if (!socket) dial();
    else if (++silence > SILENT_BEATS) hangUp();
    else send('/ping');
  }, BEAT_MS);
}
