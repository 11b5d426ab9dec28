// node run.mjs FILE.wasm
import { readFileSync } from "node:fs";

const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));
for (const seed of [1, 2, 3]) {
  console.log(BigInt.asUintN(64, instance.exports.run(seed)).toString());
}
