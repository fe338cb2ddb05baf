// The thread that guards a worker, and ends it when the harness asks or has gone.
import { type Orders, Watch } from "./watch.ts";

/** A command's memory can be seen only while it lives, so it is looked at more often. */
const PERIOD_MS = { self: 50, both: 50, descendants: 15 };

self.onmessage = ({ data }: MessageEvent<{ orders: Orders; words: Int32Array }>): void => {
  const watch = new Watch(data.orders, data.words);
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => watch.end());
  setInterval(() => watch.inspect(), PERIOD_MS[data.orders.scope]);
  self.postMessage("watching");
};
