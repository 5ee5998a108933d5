// What Keplr's libraries expect of Node. The bundler hands these to them alone, so the page gains no global.
export { Buffer } from "buffer";
export const process = { env: {}, browser: true, version: "", nextTick: (task, ...args) => queueMicrotask(() => task(...args)) };
