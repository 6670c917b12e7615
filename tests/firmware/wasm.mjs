// Runs one of the programs in src/bin that was built for WebAssembly: node wasm.mjs FILE

import { readFileSync, writeSync } from "node:fs";

const board = {
  write: (text, length) => writeSync(1, new Uint8Array(instance.exports.memory.buffer, text, length)),
  exit: (status) => process.exit(status),
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { board });
instance.exports.run();
